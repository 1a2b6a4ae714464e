import { isAssociation } from "../../model/members.js";
import type { Association, Embedded, Member } from "../../model/types.js";
import { INVALID, valueType } from "../../model/value-types/index.js";
import { entityNamed, entityOf } from "./entity.js";
import type { DomainRecord, Id } from "./record.js";
import { fieldsOf, type Fields } from "./state.js";
import { absentValue, createStub } from "./unloaded.js";

/** Sets a record's properties from values given in code. Validation judges them later. */
export function assign(record: DomainRecord, values: object): void {
  const entity = entityOf(record);
  for (const [name, value] of Object.entries(values) as [string, unknown][]) {
    if (value === undefined) continue;
    if (name === "version" || (name === "id" && entity.spec.key.kind !== "assigned")) {
      throw new TypeError(`${entity.name}.${name} is set when the record is saved`);
    }
    const isUnstored = entity.spec.transients.includes(name);
    fieldsOf(record)[name] = isUnstored ? value : convert(record, entity.member(name), value);
  }
}

function convert(record: DomainRecord, member: Member, value: unknown): unknown {
  if (value == null) return member.kind === "collection" ? [] : absentValue(member);
  if (member.kind === "embedded") return convertEmbedded(record, member, value as Fields);
  if (member.kind === "collection") {
    return (value as unknown[]).map((item) => toTarget(record, member, item));
  }
  if (isAssociation(member)) return toTarget(record, member, value);
  const parsed = valueType(member).parse(value, member);
  return parsed === INVALID ? value : parsed;
}

function convertEmbedded(record: DomainRecord, member: Embedded, values: Fields): object {
  const entity = entityOf(record);
  const type = entity.embeddedType(member);
  if (values instanceof type) return values;
  const embedded = fieldsOf(new type());
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue;
    embedded[name] = convert(record, entity.member(`${member.path}.${name}`), value);
  }
  return embedded;
}

/** A record of the association's class, from a record, an `{ id }` or a bare id. */
export function toTarget(holder: DomainRecord, member: Association, value: unknown): DomainRecord {
  if (value instanceof entityNamed(member.target).type) return value;
  const id = idIn(value);
  if (id !== undefined && (typeof value !== "object" || !("save" in (value as object)))) {
    return createStub(holder, member, id);
  }
  throw new TypeError(`${member.declaredIn}.${member.name} takes a ${member.target} or its id`);
}

export function idIn(value: unknown): Id | undefined {
  const id = typeof value === "object" && value !== null ? fieldsOf(value).id : value;
  return typeof id === "string" || typeof id === "number" ? id : undefined;
}
