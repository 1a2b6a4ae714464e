import { sql } from "kysely";
import { isReference } from "../../../model/members.js";
import type { Reference } from "../../../model/types.js";
import type { Sql } from "../../database/dialect.js";
import { keyIn, MAIN } from "../../database/fragments.js";
import { entityNamed, entityOf, type Entity } from "../entity.js";
import { idFromRow, keyColumnsOf, keyFromId } from "../ids.js";
import { findIds } from "../query/finders.js";
import type { DomainRecord, Id } from "../record.js";
import { unscoped } from "../scopes/viewer.js";
import { fieldsOf, isStored, stateOf } from "../state.js";
import { dependentsOf } from "./dependents.js";
import { recordsById } from "./include.js";

// Deleting any record of a circle of owners would delete them all, so none may be closed.

/** A picker leaves out the nearest this many. Saving refuses the others too. */
const MAX_OMITTED = 500;

const identity = (entity: Entity, id: Id): string => `${entity.spec.root} ${id}`;
const owningReferences = ({ members }: Entity): Reference[] =>
  members.filter(isReference).filter(({ owned }) => owned);

/** Whether records of one class can be, or belong to, those of another. */
function leadsTo(from: Entity, to: Entity, seen = new Set<Entity>()): boolean {
  if (from.spec.root === to.spec.root) return true;
  if (seen.has(from)) return false;
  seen.add(from);
  return from.family
    .flatMap(owningReferences)
    .some(({ target }) => leadsTo(entityNamed(target), to, seen));
}

function canCloseCircle(record: DomainRecord, { owned, target }: Reference): boolean {
  return owned && isStored(record) && leadsTo(entityNamed(target), entityOf(record));
}

/** Whether the record is `owner`, or owns it at any depth. */
export async function wouldOwnItself(
  record: DomainRecord,
  reference: Reference,
  owner: DomainRecord,
): Promise<boolean> {
  if (!canCloseCircle(record, reference) || !isStored(owner)) return false;
  const own = entityOf(record);
  const target = entityNamed(reference.target);
  const above = new Map([[identity(target, owner.id), { entity: target, id: owner.id }]]);
  for (const [key, { entity, id }] of above) {
    if (key === identity(own, record.id)) return true;
    const [found] = (await unscoped(() => recordsById(entity, [id]))).values();
    if (!found) continue;
    for (const { target: name, columns } of owningReferences(entityOf(found))) {
      const next = entityNamed(name);
      const nextId = idFromRow(next, stateOf(found).row ?? {}, columns);
      if (nextId !== undefined && leadsTo(next, own))
        above.set(identity(next, nextId), { entity: next, id: nextId });
    }
  }
  return false;
}

/** The condition that keeps a record, and what it owns, out of the choices for its owner. */
export async function isNotOwnedBy(
  record: DomainRecord,
  reference: Reference,
): Promise<Sql | undefined> {
  if (!canCloseCircle(record, reference)) return undefined;
  const target = entityNamed(reference.target);
  const levels = [{ entity: entityOf(record), ids: [record.id] }];
  const seen = new Set([identity(entityOf(record), record.id)]);
  for (const level of levels) {
    for (const { entity, reference: back } of dependentsOf(level.entity)) {
      if (!back.owned || !leadsTo(target, entity) || seen.size >= MAX_OMITTED) continue;
      const where = { [back.name]: { inList: level.ids } };
      const found = await findIds(entity, { where, max: MAX_OMITTED - seen.size });
      const ids = found.filter((id) => !seen.has(identity(entity, id)));
      for (const id of ids) seen.add(identity(entity, id));
      if (ids.length > 0) levels.push({ entity, ids });
    }
  }
  // The present choice stays on offer, or saving the form would clear it unnoticed.
  const chosen = fieldsOf(record)[reference.name] as DomainRecord | null | undefined;
  const keys = levels
    .filter(({ entity }) => entity.spec.root === target.spec.root)
    .flatMap(({ ids }) => ids.filter((id) => id !== chosen?.id))
    .map((id) => keyFromId(target, id) ?? []);
  return keys.length > 0 ? sql`not (${keyIn(MAIN, keyColumnsOf(target), keys)})` : undefined;
}
