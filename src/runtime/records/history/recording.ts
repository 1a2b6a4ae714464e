import { historyKey } from "../../../model/history.js";
import { isInline } from "../../../model/inline.js";
import {
  columnsOf,
  flatten,
  hasFormula,
  isAutomatic,
  isReference,
  isUpload,
  shownMembers,
} from "../../../model/members.js";
import { otherEndOf } from "../../../model/storage.js";
import type { Collection, HasOne, Member, Reference } from "../../../model/types.js";
import { valueType } from "../../../model/value-types/index.js";
import type { Row } from "../../database/dialect.js";
import { memoize } from "../../support/memoize.js";
import { allEntities, entityNamed, entityOf, type Entity } from "../entity.js";
import { idFromRow, normalizeId } from "../ids.js";
import type { DomainRecord, Id } from "../record.js";
import { readMember, sizeAlias } from "../rows.js";
import { stateOf } from "../state.js";
import { appendHistory, type Change } from "./store.js";

/** A collection of an auditable class, with the reference by which its members belong to it. */
interface Watcher {
  owner: Entity;
  collection: Collection | HasOne;
  reference: Reference;
}

export const keyOf = ({ model, spec }: Entity, member: Member): string =>
  historyKey(model, spec, member);

const isAudited = ({ family }: Entity): boolean => family.some(({ spec }) => spec.isAuditable);
const watchers = new WeakMap<Entity, Watcher[]>();

function watchersOf(entity: Entity): Watcher[] {
  return memoize(watchers, entity, () =>
    entity.members.filter(isReference).flatMap((reference) => {
      const owner = entityNamed(reference.target);
      return (isAudited(owner) ? owner.members : []).flatMap((collection) =>
        (collection.kind === "collection" || collection.kind === "hasOne") &&
        collection.inverse === reference.name &&
        entityNamed(collection.target).family.includes(entity)
          ? { owner, collection, reference }
          : [],
      );
    }),
  );
}

export const keepsHistory = (): boolean => allEntities().some(({ spec }) => spec.isAuditable);

/** Whether a change to one of the class's records is written to some history. */
export function isTracked(entity: Entity): boolean {
  return entity.spec.isAuditable === true || watchersOf(entity).length > 0;
}

function valueIn(entity: Entity, member: Member, row: Row | undefined): unknown {
  if (!row) return null;
  if (member.kind === "reference") {
    const id = idFromRow(entityNamed(member.target), row, member.columns);
    return id === undefined ? null : { id };
  }
  if (member.kind !== "value") return null;
  if (isUpload(member)) {
    const bytes = row[member.column] as Uint8Array | null | undefined;
    const size = bytes === undefined ? row[sizeAlias(member.column)] : bytes?.length;
    return size == null ? null : { size: Number(size) };
  }
  const value = readMember(entity, member, row);
  return value == null ? null : valueType(member).toJson(value, member);
}

/** Of a password, and whatever else pages hide, only the fact of a change is kept. */
function changesBetween(entity: Entity, before?: Row, after?: Row): Change[] {
  const shown = new Set(shownMembers(entity.members));
  return flatten(entity.members)
    .filter((member) => !isAutomatic(member) && !hasFormula(member))
    .filter(
      (member) =>
        !before || !after || columnsOf(member).some((name) => before[name] !== after[name]),
    )
    .flatMap((member) => {
      const [from, to] = [before, after].map((row) => valueIn(entity, member, row));
      if (from === null && to === null) return [];
      const values = shown.has(member) ? { from, to } : { from: null, to: null };
      return { property: keyOf(entity, member), ...values };
    });
}

function membership(
  owner: Entity,
  collection: Collection | HasOne,
  left: Id[],
  came: Id[],
): Change {
  const target = entityNamed(collection.target);
  const links = (ids: Id[]): object[] => ids.map((id) => ({ id: normalizeId(target, id) }));
  return { property: keyOf(owner, collection), from: links(left), to: links(came) };
}

const identityOf = ({ spec }: Entity, id: Id): string => `${spec.root} ${id}`;

/** `gone` holds the records deleted along with it, whose histories have ended. */
async function recordRows(
  record: DomainRecord,
  before: Row | undefined,
  after: Row | undefined,
  gone?: Set<string>,
): Promise<void> {
  const entity = entityOf(record);
  if (!isTracked(entity)) return;
  const changes = changesBetween(entity, before, after);
  const event = before ? (after ? "update" : "delete") : "insert";
  if (entity.spec.isAuditable) await appendHistory(entity, record.id, event, changes);

  for (const { owner, collection, reference } of watchersOf(entity)) {
    const [from, to] = [before, after].map(
      (row) => row && idFromRow(owner, row, reference.columns),
    );
    const inRow = (isInline(collection) ? changes : [])
      .filter(({ property }) => property !== keyOf(entity, reference))
      .map((change) => ({
        ...change,
        property: keyOf(owner, collection),
        member: { id: String(record.id), property: change.property },
      }));
    for (const id of new Set([from, to])) {
      if (id === undefined || gone?.has(identityOf(owner, id))) continue;
      const own = (holder: Id | undefined): Id[] => (holder === id ? [record.id] : []);
      await appendHistory(owner, id, "update", [
        ...(from === to ? [] : [membership(owner, collection, own(from), own(to))]),
        ...(id === (to ?? from) ? inRow : []),
      ]);
    }
  }
}

/** `before` is the row as it was, unless the record is new. */
export function recordWrite(record: DomainRecord, before: Row | undefined): Promise<void> {
  return recordRows(record, before, stateOf(record).row);
}

export async function recordDeletions(records: DomainRecord[]): Promise<void> {
  const gone = new Set(records.map((each) => identityOf(entityOf(each), each.id)));
  for (const each of records) await recordRows(each, stateOf(each).row, undefined, gone);
}

/** A change to a join table, at both of its ends. Other members record their own coming and going. */
export async function recordLinks(
  record: DomainRecord,
  collection: Collection,
  left: Id[],
  came: Id[],
): Promise<void> {
  if (!collection.joinTable || left.length + came.length === 0) return;
  const [entity, target] = [entityOf(record), entityNamed(collection.target)];
  if (entity.spec.isAuditable)
    await appendHistory(entity, record.id, "update", [membership(entity, collection, left, came)]);
  const otherEnd = otherEndOf(entity.model, collection);
  if (otherEnd?.kind !== "collection" || !isAudited(target)) return;
  for (const id of left)
    await appendHistory(target, id, "update", [membership(target, otherEnd, [record.id], [])]);
  for (const id of came)
    await appendHistory(target, id, "update", [membership(target, otherEnd, [], [record.id])]);
}

/** The members that stayed and changed places are recorded as leaving in one order and coming in another. */
export async function recordOrder(
  record: DomainRecord,
  collection: Collection,
  before: Id[],
  after: Id[],
): Promise<void> {
  const entity = entityOf(record);
  if (!entity.spec.isAuditable) return;
  const [had, has] = [new Set(before), new Set(after)];
  const [old, now] = [before.filter((id) => has.has(id)), after.filter((id) => had.has(id))];
  const moved = (ids: Id[]): Id[] => ids.filter((_, place) => old[place] !== now[place]);
  if (moved(old).length > 0)
    await appendHistory(entity, record.id, "update", [
      membership(entity, collection, moved(old), moved(now)),
    ]);
}
