import { isCollection } from "../../../model/members.js";
import type { Collection } from "../../../model/types.js";
import { memberLabel } from "../../i18n/labels.js";
import { t } from "../../i18n/messages.js";
import { changeOf, isChange } from "../../records/associations/collection-changes.js";
import { loadMember } from "../../records/associations/include.js";
import { asRow, isEdited, MAX_ROWS } from "../../records/associations/inline-rows.js";
import { Domain } from "../../records/domain.js";
import { entityNamed, entityOf } from "../../records/entity.js";
import { findIds, membersOf } from "../../records/query/finders.js";
import { fieldsOf, isStored, stateOf, type InlineRow } from "../../records/state.js";
import { HttpError } from "../http-error.js";
import { mayDoToRow, maySeeRows } from "../row-access.js";
import { expectVersion, refuseGuardedLinks } from "./binder.js";
import type { SentRow } from "./sent-rows.js";

/** Notes for validation a fault in what a request sent for a collection. */
export function refuse(owner: Domain, field: string, code: string, message: string): void {
  (stateOf(owner).refusals ??= []).push({ field, code, message });
}

/** The collection, loaded; undefined if it is too large to be handled as rows. */
export async function loadRows(
  owner: Domain,
  collection: Collection,
): Promise<Domain[] | undefined> {
  if (isStored(owner) && !Object.hasOwn(owner, collection.name)) {
    const query = { ...membersOf(owner, collection), offset: MAX_ROWS, max: 1 };
    if ((await findIds(entityNamed(collection.target), query)).length > 0) return undefined;
    await loadMember([owner], collection);
  }
  const members = (fieldsOf(owner)[collection.name] ?? []) as Domain[];
  return members.length > MAX_ROWS ? undefined : members;
}

export function newMember(owner: Domain, { target, inverse = "" }: Collection): Domain {
  const member = Domain.build.call(entityNamed(target).type as new () => Domain);
  fieldsOf(member)[inverse] = owner;
  return member;
}

export function mayAddRow({ target }: Collection): boolean {
  const entity = entityNamed(target);
  return !entity.spec.abstract && mayDoToRow(entity, "save");
}

/** Leaves the collection as it will be once saved, which is how validators then see it. */
export async function bindRows(
  owner: Domain,
  collection: Collection,
  sent: SentRow[],
): Promise<void> {
  if (sent.length > 0 && !maySeeRows(owner, collection)) {
    // The ids are all that such a client was given, and it may send them back.
    if (sent.every(({ id, hasValues, isRemoved }) => id !== undefined && !hasValues && !isRemoved))
      return;
    throw new HttpError(403);
  }
  const members = sent.length <= MAX_ROWS && (await loadRows(owner, collection));
  const label = memberLabel(entityOf(owner), collection);
  const refuseSize = (): void =>
    refuse(owner, collection.name, "tooManyRows", t("rows.too.many", label, MAX_ROWS));
  if (!members) return sent.length > 0 ? refuseSize() : undefined;

  const stored = new Map(members.filter(isStored).map((each) => [String(each.id), each]));
  // Where people choose the ids, one that is not a member's is that of a new row.
  const choosesId = entityNamed(collection.target).spec.key.members.join() === "id";
  const named = new Set<Domain>();
  const rows: InlineRow[] = [];
  for (const each of sent) {
    const found = typeof each.id === "object" ? undefined : stored.get(String(each.id));
    const idField = `${collection.name}[${each.index}].id`;
    const member = each.id === undefined || (found && named.has(found)) ? undefined : found;
    if (each.id !== undefined && !member && (each.isRemoved || !choosesId)) {
      if (found) refuse(owner, idField, "unique", t("rows.repeated", label));
      else refuse(owner, idField, "notFound", t("rows.unknown", label));
      if (!each.hasValues) continue;
    }
    if (member) named.add(member);
    else if (each.isRemoved) continue;
    rows.push(await bindRow(owner, collection, each, member));
  }
  const arranged = arrange(members, rows);
  if (arranged.length > MAX_ROWS) refuseSize();
  fieldsOf(owner)[collection.name] = arranged;
  (stateOf(owner).sentRows ??= new Map()).set(collection.name, rows);
}

async function bindRow(
  owner: Domain,
  collection: Collection,
  sent: SentRow,
  member: Domain | undefined,
): Promise<InlineRow> {
  if (!member && !mayAddRow(collection)) throw new HttpError(403);
  const record = member ?? newMember(owner, collection);
  const entity = entityOf(record);
  const row = asRow(owner, collection, record, sent.index);
  row.isRemoved = sent.isRemoved;
  expectVersion(record, sent.version);
  if (sent.hasValues && !sent.isRemoved) {
    await sent.bind(record);
    await refuseGuardedLinks(record);
    for (const links of entity.members.filter(isCollection))
      row.hasNewLinks ||= isChange(await changeOf(record, links));
  }
  const action = row.isRemoved ? "delete" : isEdited(row) && "update";
  if (member && action && !mayDoToRow(entity, action, member.id)) throw new HttpError(403);
  return row;
}

/** Members that were not named keep their places; the named ones share the others, in the order sent. */
function arrange(members: Domain[], rows: InlineRow[]): Domain[] {
  const named = new Set<unknown>(rows.map(({ record }) => record));
  const kept = rows.filter(({ isRemoved }) => !isRemoved).map(({ record }) => record as Domain);
  if (members.every((each) => named.has(each))) return kept;
  const staying = new Set(kept);
  const moved = kept.filter(isStored);
  return [
    ...members
      .filter((each) => !named.has(each) || staying.has(each))
      .map((each) => (named.has(each) ? (moved.shift() ?? each) : each)),
    ...kept.filter((each) => !isStored(each)),
  ];
}
