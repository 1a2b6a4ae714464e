import { columnsOf, topOf } from "../../model/members.js";
import type { Member } from "../../model/types.js";
import { entityNamed, entityOf } from "./entity.js";
import { NotLoadedError, QueryError } from "./errors.js";
import { idFromRow } from "./ids.js";
import type { DomainRecord } from "./record.js";
import { changedColumns, readMember, sizeAlias } from "./rows.js";
import { fieldsOf, isStored, stateOf } from "./state.js";
import { absentValue, createStub } from "./unloaded.js";

function hasOtherMembers(record: DomainRecord, member: Member): boolean {
  const { pending, memberIds } = stateOf(record);
  if (!Object.hasOwn(record, member.name)) {
    const { add = [], remove = [] } = pending?.get(member.name) ?? {};
    return add.length + remove.length > 0;
  }
  const before = memberIds?.get(member.name);
  const members = [fieldsOf(record)[member.name] ?? []].flat() as DomainRecord[];
  if (!before || !members.every(isStored)) return true;
  const after = members.map(({ id }) => String(id));
  const inOrder = (ids: string[]): string[] => ("positionColumn" in member ? ids : ids.toSorted());
  return inOrder(before).join("\n") !== inOrder(after).join("\n");
}

function differs(record: DomainRecord, member: Member): boolean {
  if (member.kind === "collection" || member.kind === "hasOne")
    return hasOtherMembers(record, member);
  if (member.kind === "reference" && Object.hasOwn(record, member.name)) {
    const target = fieldsOf(record)[member.name] as DomainRecord | null | undefined;
    if (target && !isStored(target)) return true;
  }
  const changed = changedColumns(record, [entityOf(record).member(topOf(member.path))]);
  return columnsOf(member).some((column) => column in changed);
}

/**
 * Whether a property, or with no name any, has changed since the record was read or saved. As in
 * GORM, a record that was never saved is not dirty.
 *
 * @example
 * beforeUpdate(): void {
 *   if (isDirty(this, "email")) this.verified = false;
 * }
 */
export function isDirty<Instance extends DomainRecord>(
  record: Instance,
  // `keyof`, since the compiler cannot work out a narrower type for `this`.
  name?: (keyof Instance & string) | `${string}.${string}`,
): boolean {
  if (stateOf(record).isStub) return false;
  const entity = entityOf(record);
  const members = name === undefined ? entity.members : [entity.member(name)];
  return isStored(record) && members.some((member) => differs(record, member));
}

/**
 * What a property held when the record was read or last saved; undefined if it was never saved. A
 * reference gives a record that has only its id.
 *
 * @example
 * state: { validator: (_, order) => persistentValue(order, "state") !== "shipped" || "final" }
 */
export function persistentValue<
  Instance extends DomainRecord,
  Name extends keyof Instance & string,
>(record: Instance, name: Name): Instance[Name] | undefined;
export function persistentValue(record: DomainRecord, name: string): unknown {
  const entity = entityOf(record);
  const member = entity.member(name);
  if (member.kind === "collection" || member.kind === "hasOne")
    throw new QueryError(`${entity.name}.${name} is stored in other rows: query them instead.`);
  const { row, hidden } = stateOf(record);
  if (!row) return undefined;
  if (member.kind === "reference") {
    const id = idFromRow(entityNamed(member.target), row, member.columns);
    return id === undefined || hidden?.has(name)
      ? absentValue(member)
      : createStub(record, member, id);
  }
  if (member.kind === "value" && !(member.column in row) && row[sizeAlias(member.column)] != null)
    throw new NotLoadedError(record, member);
  return readMember(entity, member, row);
}
