import { columnsOf, isUpload, isWritten } from "../../model/members.js";
import { fitName } from "../../model/names.js";
import type { Member, Reference } from "../../model/types.js";
import {
  sameStored,
  toStored,
  valueType,
  type StoredValue,
} from "../../model/value-types/index.js";
import { withNumeralsOf } from "../../model/value-types/json-text.js";
import type { Row } from "../database/dialect.js";
import { entityNamed, entityOf, type Entity } from "./entity.js";
import { idFromRow, keyFromId, zip } from "./ids.js";
import type { DomainRecord } from "./record.js";
import { fieldsOf, isStored, stateOf, type Fields } from "./state.js";
import { absentValue, isLazy } from "./unloaded.js";

/** The alias under which a query gives the size of an upload in place of its content. */
export function sizeAlias(column: string): string {
  return fitName(`${column}__size`);
}

/** The class of a row: the one that was queried, or a subclass. */
export function entityOfRow(queried: Entity, row: Row): Entity {
  const { discriminator } = queried.spec;
  return discriminator
    ? (queried.family.find(({ spec }) => spec.discriminator?.value === row[discriminator.column]) ??
        queried)
    : queried;
}

export function recordFromRow(queried: Entity, row: Row): DomainRecord {
  const entity = entityOfRow(queried, row);
  const record = new entity.type();
  const state = stateOf(record);
  const fields = fieldsOf(record);
  state.row = row;
  fields.id = idFromRow(entity, row);
  if (entity.spec.versionColumn) record.version = Number(row[entity.spec.versionColumn]);
  for (const member of entity.members) {
    if (member.kind === "embedded" || (member.kind === "value" && member.column in row)) {
      fields[member.name] = readMember(entity, member, row);
    } else if (isLazy(member)) {
      // An initial value in the class must not pass for loaded data.
      if (Object.hasOwn(record, member.name)) delete fields[member.name];
      const size = member.kind === "value" ? row[sizeAlias(member.column)] : null;
      if (size != null) (state.sizes ??= new Map()).set(member.name, Number(size));
    }
  }
  return record;
}

export function readMember(entity: Entity, member: Member, row: Row): unknown {
  if (member.kind === "value") {
    const stored = row[member.column] as StoredValue;
    if (stored != null) return valueType(member).fromStored(stored, member);
    return member.sideTable && !member.optional
      ? member.type === "list"
        ? []
        : {}
      : absentValue(member);
  }
  if (member.kind !== "embedded") return undefined;
  if (member.optional && columnsOf(member).every((column) => row[column] == null)) {
    return absentValue(member);
  }
  const embedded = fieldsOf(new (entity.embeddedType(member))());
  for (const inner of member.members) embedded[inner.name] = readMember(entity, inner, row);
  return embedded;
}

/** The columns of the given members as the record now stands, leaving out what was not loaded or is not written. */
export function rowFromRecord(record: DomainRecord, members: Member[]): Row {
  const row: Row = {};
  const write = (holder: Fields | undefined, member: Member): void => {
    const untouched =
      holder === fieldsOf(record) && isLazy(member) && !Object.hasOwn(record, member.name);
    if ((untouched && isStored(record)) || !isWritten(member, isStored(record))) return;
    const value = holder?.[member.name];
    if (member.kind === "value") row[member.column] = toStored(value, member);
    if (member.kind === "reference")
      Object.assign(row, referenceColumns(member, value as DomainRecord));
    if (member.kind === "embedded") {
      for (const inner of member.members) write((value ?? undefined) as Fields | undefined, inner);
    }
  };
  for (const member of members) write(fieldsOf(record), member);
  return row;
}

function referenceColumns(reference: Reference, target: DomainRecord | null | undefined): Row {
  const stored = target && isStored(target);
  return zip(reference.columns, stored ? keyFromId(entityNamed(reference.target), target.id) : []);
}

/** The columns of the given members that differ from the stored row; all of them if it is new. */
export function changedColumns(record: DomainRecord, members: Member[]): Row {
  const current = rowFromRecord(record, members);
  const { row } = stateOf(record);
  if (!row) return current;
  const before: Row = {};
  const recall = (member: Member): void => {
    if (member.kind === "embedded") member.members.forEach(recall);
    if (member.kind === "reference") {
      const target = entityNamed(member.target);
      Object.assign(
        before,
        zip(member.columns, keyFromId(target, idFromRow(target, row, member.columns))),
      );
    }
    // Each database has its own spelling of a value, so both sides are brought to ours.
    if (member.kind === "value" && (member.column in row || !isUpload(member))) {
      const earlier = toStored(readMember(entityOf(record), member, row), member);
      const now = current[member.column];
      before[member.column] = earlier;
      if (
        member.type === "Json" &&
        typeof earlier === "string" &&
        typeof now === "string" &&
        now !== earlier
      )
        current[member.column] = withNumeralsOf(earlier, now);
    }
  };
  members.forEach(recall);
  return Object.fromEntries(
    Object.entries(current).filter(
      ([column, value]) => !sameStored(value as StoredValue, before[column] as StoredValue),
    ),
  );
}

export function hasChanged(record: DomainRecord, members: Member[]): boolean {
  return !stateOf(record).isStub && Object.keys(changedColumns(record, members)).length > 0;
}
