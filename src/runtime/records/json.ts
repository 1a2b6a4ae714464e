import { isUpload } from "../../model/members.js";
import type { Member } from "../../model/types.js";
import { valueType } from "../../model/value-types/index.js";
import { entityOf } from "./entity.js";
import type { DomainRecord } from "./record.js";
import { fieldsOf, stateOf, type Fields } from "./state.js";

const reference = (target: unknown): object | null =>
  target ? { id: (target as DomainRecord).id } : null;

/** Passwords are left out, and so are collections and uploads that were not loaded. */
export function recordToJson(record: DomainRecord): Fields {
  if (stateOf(record).isStub) return { id: record.id };
  const { members, spec } = entityOf(record);
  const loaded = members.filter(
    (member) =>
      Object.hasOwn(record, member.name) ||
      (isUpload(member)
        ? !stateOf(record).sizes?.has(member.name)
        : member.kind !== "collection" && member.kind !== "hasOne"),
  );
  const version = spec.versionColumn ? { version: record.version } : {};
  return { id: record.id, ...version, ...membersToJson(loaded, fieldsOf(record)) };
}

export function membersToJson(
  members: Member[],
  holder: Fields,
  secrets?: "withPasswords",
): Fields {
  const json: Fields = {};
  for (const member of members) {
    if (member.constraints.password && !secrets) continue;
    const value = holder[member.name];
    if (member.kind === "collection")
      json[member.name] = ((value ?? []) as DomainRecord[]).map(reference);
    else if (value == null) json[member.name] = null;
    else if (member.kind === "value") json[member.name] = valueType(member).toJson(value, member);
    else if (member.kind === "embedded")
      json[member.name] = membersToJson(member.members, value as Fields, secrets);
    else json[member.name] = reference(value);
  }
  return json;
}
