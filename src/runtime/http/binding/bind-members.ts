import { isInline } from "../../../model/inline.js";
import type { Collection, HasOne, Member } from "../../../model/types.js";
import { memberLabel } from "../../i18n/labels.js";
import { t } from "../../i18n/messages.js";
import { idIn } from "../../records/assign.js";
import { storedIds } from "../../records/associations/collection-changes.js";
import { rowOf, sentRows } from "../../records/associations/inline-rows.js";
import type { Domain } from "../../records/domain.js";
import { entityOf } from "../../records/entity.js";
import { isStored, stateOf } from "../../records/state.js";
import { withheldMembers } from "../disclosure.js";
import { acceptsRows } from "../row-access.js";
import { isObject } from "./bind-json.js";
import { bindRows, refuse } from "./bind-rows.js";
import type { Body } from "./body.js";
import { rowsInForm, rowsInJson } from "./sent-rows.js";

type Sent = Exclude<Body, { bytes: unknown }>;

const isLinkedFromTarget = (member: Member): member is Collection | HasOne =>
  member.kind === "hasOne" || (member.kind === "collection" && !member.joinTable);

/**
 * Binds the associations whose other end holds the link. An inline one takes rows. Any other is
 * changed at that end, so a request that tries it here is refused rather than ignored.
 */
export async function bindMembers(record: Domain, body: Sent): Promise<void> {
  const withheld = withheldMembers(record);
  const entity = entityOf(record);
  for (const member of entity.members.filter(isLinkedFromTarget)) {
    if (withheld.includes(member) || member.constraints.bindable === false) continue;
    if (isInline(member) && !rowOf(record)) {
      if (acceptsRows(record, member) && !sentRows(record, member))
        await bindInline(record, member, body);
    } else if (await asksForChange(record, member, body)) {
      refuse(record, member.name, "notInline", t("rows.not.inline", memberLabel(entity, member)));
    }
  }
}

async function bindInline(owner: Domain, collection: Collection, body: Sent): Promise<void> {
  const { name } = collection;
  const input = "json" in body ? sentAs(body.json, name) : undefined;
  const rows =
    "form" in body ? rowsInForm(body.form, name) : rowsInJson(input, sentAs(body.exact, name));
  if (!rows && input !== undefined) {
    (stateOf(owner).rejected ??= new Map()).set(name, { input, left: undefined });
  } else if (rows ?? !isStored(owner)) {
    // A new owner that names no rows has none, which its size constraints may forbid.
    await bindRows(owner, collection, rows ?? []);
    const items: unknown[] = Array.isArray(input) ? input : [];
    for (const { record, index } of sentRows(owner, collection) ?? []) {
      const json = items[Number(index)];
      if (json) await bindMembers(record as Domain, { json, exact: json });
    }
  }
}

function sentAs(json: unknown, name: string): unknown {
  return isObject(json) && Object.hasOwn(json, name) ? json[name] : undefined;
}

/** A client may send back the ids that it was given. */
async function asksForChange(
  record: Domain,
  member: Collection | HasOne,
  body: Sent,
): Promise<boolean> {
  if ("form" in body) return Boolean(rowsInForm(body.form, member.name)?.length);
  const items: unknown[] = [sentAs(body.json, member.name) ?? []].flat();
  const isBare = (item: unknown): boolean => !isObject(item) || Object.keys(item).length === 1;
  const ids = items.flatMap((item) => (isBare(item) ? (idIn(item) ?? []) : []));
  if (ids.length < items.length) return true;
  if (ids.length === 0) return false;
  const present = new Set(await storedIds(record, member));
  return ids.some((id) => !present.has(String(id)));
}
