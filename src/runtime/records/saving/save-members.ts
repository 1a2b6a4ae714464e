import { sql } from "kysely";
import { otherEndOf } from "../../../model/storage.js";
import type { Collection, HasOne, Reference } from "../../../model/types.js";
import { execute } from "../../database/connection.js";
import { batches, columnList, keyIn } from "../../database/fragments.js";
import { isChange, type CollectionChange } from "../associations/collection-changes.js";
import { recordsById } from "../associations/include.js";
import { sentRows } from "../associations/inline-rows.js";
import { linkOf } from "../associations/links.js";
import { nextPosition, setPosition } from "../associations/positions.js";
import { entityOf } from "../entity.js";
import { keyFromId, zip } from "../ids.js";
import type { DomainRecord } from "../record.js";
import { hasChanged } from "../rows.js";
import { fieldsOf, isStored, stateOf } from "../state.js";
import { absentValue } from "../unloaded.js";
import { reportingTo, saveRows, type Save } from "./save-rows.js";

/** Stores a collection's change, and saves the members that are new or were edited. */
export async function saveMembers(
  owner: DomainRecord,
  member: Collection | HasOne,
  change: CollectionChange,
  saveAlone: Save,
): Promise<void> {
  const { reference } = linkOf(member);
  const save = reportingTo(owner, saveAlone);
  const state = stateOf(owner);
  await saveRows(sentRows(owner, member) ?? [], save);
  // A copy, since a rollback puts the earlier map back.
  state.sentRows &&= new Map([...state.sentRows].filter(([name]) => name !== member.name));
  if (reference) await relinkChildren(owner, member, reference, change, save);
  for (const each of change.members ?? change.add) {
    if (!isStored(each) || hasChanged(each, entityOf(each).members)) await save(each);
  }
  if (!reference) await relinkRows(owner, member as Collection, change);
  if (!change.members) return;
  if (member.kind === "collection" && member.positionColumn && isChange(change)) {
    for (const [position, { id }] of change.members.entries()) {
      await setPosition(owner, member, id, position);
    }
  }
  const ids = change.members.map(({ id }) => String(id));
  (state.memberIds ??= new Map()).set(member.name, ids);
}

async function relinkChildren(
  owner: DomainRecord,
  member: Collection | HasOne,
  reference: Reference,
  { add, remove }: CollectionChange,
  save: Save,
): Promise<void> {
  for (const child of (await recordsById(linkOf(member).target, remove)).values()) {
    if ((fieldsOf(child)[reference.name] as DomainRecord | undefined)?.id !== owner.id) continue;
    if (!reference.optional) {
      throw new Error(
        `${member.target} ${child.id} cannot be taken out of ${member.declaredIn}.${member.name}, ` +
          `since its ${reference.name} is required: delete it, or give it another ${reference.name}.`,
      );
    }
    fieldsOf(child)[reference.name] = absentValue(reference);
    await save(child);
  }
  for (const child of add) {
    fieldsOf(child)[reference.name] = owner;
    await save(child);
  }
}

async function relinkRows(
  owner: DomainRecord,
  collection: Collection,
  { add, remove }: CollectionChange,
): Promise<void> {
  const link = linkOf(collection);
  const entity = entityOf(owner);
  const table = sql.id(link.table);
  const ownerKey = keyFromId(entity, owner.id) ?? [];
  const otherEnd = otherEndOf(entity.model, collection) as Collection | undefined;
  // Rows to be added go first too: the other end may have linked the two meanwhile.
  for (const ids of batches([...remove, ...add.map(({ id }) => id)])) {
    const keys = ids.map((id) => keyFromId(link.target, id) ?? []);
    await execute(
      sql`delete from ${table} where ${keyIn(undefined, link.ownerColumns, [ownerKey])}
          and ${keyIn(undefined, link.memberColumns, keys)}`,
    );
  }
  for (const { id } of add) {
    const memberKey = keyFromId(link.target, id) ?? [];
    const row = { ...zip(link.ownerColumns, ownerKey), ...zip(link.memberColumns, memberKey) };
    for (const [end, key] of [
      [collection, ownerKey],
      [otherEnd, memberKey],
    ] as const) {
      if (!end?.positionColumn) continue;
      row[end.positionColumn] = await nextPosition(linkOf(end), end.positionColumn, key);
    }
    await execute(
      sql`insert into ${table} (${columnList(undefined, Object.keys(row))})
          values (${sql.join(Object.values(row))})`,
    );
  }
}
