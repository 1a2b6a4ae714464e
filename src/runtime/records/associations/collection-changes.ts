import type { Collection, HasOne } from "../../../model/types.js";
import { batches } from "../../database/fragments.js";
import { toTarget } from "../assign.js";
import { entityNamed, entityOf } from "../entity.js";
import { QueryError } from "../errors.js";
import type { Input, PropertyName } from "../query-types.js";
import { findIds, membersOf } from "../query/finders.js";
import type { DomainRecord, Id } from "../record.js";
import { fieldsOf, isStored, stateOf } from "../state.js";
import { isEdited, sentRows } from "./inline-rows.js";

type CollectionName<Owner> = {
  [Name in PropertyName<Owner>]: NonNullable<Owner[Name]> extends DomainRecord[] ? Name : never;
}[PropertyName<Owner>];

type MemberOf<Value> = NonNullable<Value> extends (infer Item)[] ? Input<Item> : never;

/** What the next save will do to a collection. */
export interface CollectionChange {
  add: DomainRecord[];
  remove: string[];
  /** The whole collection, if it is loaded or was replaced. */
  members?: DomainRecord[];
  reordered: boolean;
  /** Whether a request edited one of its rows, which counts as a change of the owner. */
  hasEditedRows?: boolean;
}

export function collectionNamed(owner: DomainRecord, name: string): Collection {
  const member = entityOf(owner).member(name);
  if (member.kind === "collection") return member;
  throw new QueryError(`${member.declaredIn}.${name} is not a collection.`);
}

function isSameRecord(a: DomainRecord, b: DomainRecord): boolean {
  return a === b || (isStored(a) && isStored(b) && a.id === b.id);
}

/** Puts records into a collection, or takes them out, without loading it. */
export function changeCollection(
  owner: DomainRecord,
  collection: Collection,
  direction: "add" | "remove",
  items: readonly unknown[],
): void {
  const { name } = collection;
  const records = items.map((item) => toTarget(owner, collection, item));
  const others = (list: DomainRecord[]): DomainRecord[] =>
    list.filter((each) => !records.some((record) => isSameRecord(each, record)));
  if (Object.hasOwn(owner, name) || !isStored(owner)) {
    const members = (fieldsOf(owner)[name] ?? []) as DomainRecord[];
    const absent = records.filter((each) => !members.some((member) => isSameRecord(member, each)));
    fieldsOf(owner)[name] = direction === "add" ? [...members, ...absent] : others(members);
    return;
  }
  const pending = (stateOf(owner).pending ??= new Map());
  const { add = [], remove = [] } = stateOf(owner).pending?.get(name) ?? {};
  const change = { add: others(add), remove: others(remove) };
  change[direction].push(...records);
  pending.set(name, change);
}

/**
 * Adds to a collection without loading it. The next `save()` stores the change.
 *
 * @example
 * addTo(club, "races", race);
 * await club.save();
 */
export function addTo<Owner extends DomainRecord, Name extends CollectionName<Owner>>(
  owner: Owner,
  name: Name,
  ...members: MemberOf<Owner[Name]>[]
): void {
  changeCollection(owner, collectionNamed(owner, name), "add", members);
}

/** Removes from a collection without loading it. The next `save()` stores the change. */
export function removeFrom<Owner extends DomainRecord, Name extends CollectionName<Owner>>(
  owner: Owner,
  name: Name,
  ...members: MemberOf<Owner[Name]>[]
): void {
  changeCollection(owner, collectionNamed(owner, name), "remove", members);
}

export async function storedIds(
  owner: DomainRecord,
  member: Collection | HasOne,
  among?: Id[],
): Promise<string[]> {
  if (!isStored(owner)) return [];
  const ids: Id[] = [];
  for (const batch of among ? batches(among) : [undefined]) {
    const query = {
      ...membersOf(owner, member as Collection),
      where: batch && { id: { inList: batch } },
    };
    for (const id of await findIds(entityNamed(member.target), query)) ids.push(id);
  }
  return ids.map(String);
}

/** Compares a collection with what is stored. A `HasOne` is a collection of one at most. */
export async function changeOf(
  owner: DomainRecord,
  member: Collection | HasOne,
): Promise<CollectionChange> {
  const state = stateOf(owner);
  const isAmong = (ids: Set<string>, record: DomainRecord): boolean =>
    isStored(record) && ids.has(String(record.id));
  if (!Object.hasOwn(owner, member.name)) {
    const { add = [], remove = [] } = state.pending?.get(member.name) ?? {};
    const touched = [...add, ...remove].filter(isStored).map(({ id }) => id);
    const present = new Set(await storedIds(owner, member, touched));
    return {
      add: distinct(add).filter((record) => !isAmong(present, record)),
      remove: distinct(remove)
        .filter((each) => isAmong(present, each))
        .map(({ id }) => String(id)),
      reordered: false,
    };
  }
  const members = distinct([fieldsOf(owner)[member.name] ?? []].flat() as DomainRecord[]);
  // Against what was loaded, so that a member added meanwhile by someone else stays.
  const before = state.memberIds?.get(member.name) ?? (await storedIds(owner, member));
  const after = members.filter(isStored).map(({ id }) => String(id));
  const [had, has] = [new Set(before), new Set(after)];
  return {
    add: members.filter((record) => !isAmong(had, record)),
    remove: before.filter((id) => !has.has(id)),
    members,
    reordered: "positionColumn" in member && before.join("\n") !== after.join("\n"),
    hasEditedRows: sentRows(owner, member)?.some(isEdited),
  };
}

function distinct(records: DomainRecord[]): DomainRecord[] {
  return [...new Map(records.map((each) => [isStored(each) ? each.id : each, each])).values()];
}

export function isChange({
  add,
  remove,
  reordered,
  hasEditedRows = false,
}: CollectionChange): boolean {
  return add.length > 0 || remove.length > 0 || reordered || hasEditedRows;
}
