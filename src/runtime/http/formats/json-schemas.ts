import { compileRules, ruleSchema } from "../../../model/constraints/rules.js";
import { isInline } from "../../../model/inline.js";
import { isBindable, isDerived, isScope, isUpload, needsValue } from "../../../model/members.js";
import type { Collection, Member, Property } from "../../../model/types.js";
import { valueType } from "../../../model/value-types/index.js";
import { MAX_ROWS } from "../../records/associations/inline-rows.js";
import { entityNamed, type Entity } from "../../records/entity.js";

export type Schema = Record<string, unknown>;

/** A record as it is sent back, or as a request gives it to create or to change one. */
export type Use = "response" | "create" | "update";

export function idSchema({ spec: { key } }: Entity): Schema {
  const isNumber =
    key.kind === "identity" || (key.columns.length === 1 && key.columns[0]?.type === "Int");
  return isNumber
    ? { type: "integer" }
    : { type: "string", ...(key.kind === "uuid" && { format: "uuid" }) };
}

export function recordSchema(entity: Entity, use: Use): Schema {
  const { properties, required } = objectSchema(entity, entity.members, use);
  const version =
    entity.spec.versionColumn && use !== "create" ? { version: { type: "integer" } } : {};
  const own = use === "response" ? { id: idSchema(entity), ...version } : version;
  const always = use === "response" ? Object.keys(own) : [];
  return {
    type: "object",
    properties: { ...own, ...properties },
    required: [...new Set([...always, ...required])],
  };
}

function objectSchema(
  entity: Entity,
  members: Member[],
  use: Use,
): { properties: Schema; required: string[] } {
  const included = members.filter((member) =>
    use === "response"
      ? !member.constraints.password
      : takesRows(member) || isBindable(entity.spec, member, use === "update", true),
  );
  // Lists leave out collections and uploads.
  const isAlwaysSent = (member: Member): boolean =>
    member.kind !== "collection" && member.kind !== "hasOne" && !isUpload(member);
  const mustBeGiven = (member: Member): boolean => needsValue(member) && !isScope(member);
  const required = { response: isAlwaysSent, create: mustBeGiven, update: () => false }[use];
  return {
    properties: Object.fromEntries(
      included.map((member) => {
        const schema = memberSchema(entity, member, use);
        const mayBeNull =
          (member.optional && member.kind !== "collection") || member.kind === "hasOne";
        const whole = mayBeNull ? { anyOf: [schema, { type: "null" }] } : schema;
        const isReadOnly = entity.spec.isView ?? isDerived(member);
        return [member.name, isReadOnly ? { ...whole, readOnly: true } : whole];
      }),
    ),
    required: included.filter(required).map(({ name }) => name),
  };
}

function memberSchema(entity: Entity, member: Member, use: Use): Schema {
  if (member.kind === "value") {
    return { ...valueType(member).jsonSchema(member), ...(use !== "response" && limits(member)) };
  }
  if (member.kind === "embedded")
    return { type: "object", ...objectSchema(entity, member.members, use) };
  if (isInline(member)) return { type: "array", maxItems: MAX_ROWS, items: rowSchema(member, use) };
  const id = idSchema(entityNamed(member.target));
  const link = { type: "object", properties: { id }, required: ["id"] };
  const one = use === "response" ? link : { anyOf: [link, id] };
  return member.kind === "collection" ? { type: "array", items: one } : one;
}

function takesRows(member: Member): boolean {
  const { bindable, editable } = member.constraints;
  return isInline(member) && bindable !== false && editable !== false;
}

/** A row has no rows of its own, and a request does not give its owner. */
function rowSchema({ target, inverse }: Collection, use: Use): Schema {
  const entity = entityNamed(target);
  const members = entity.members.filter(
    (each) => !isInline(each) && (use === "response" || each.name !== inverse),
  );
  const row = (kind: Use, own: Schema): Schema => {
    const { properties, required } = objectSchema(entity, members, kind);
    const version = kind !== "create" &&
      entity.spec.versionColumn && { version: { type: "integer" } };
    return {
      type: "object",
      properties: { ...own, ...version, ...properties },
      required: kind === "create" ? required : ["id"],
    };
  };
  const id = idSchema(entity);
  if (use === "response") return row(use, { id });
  const created = row("create", {});
  return use === "create"
    ? created
    : { anyOf: [created, row(use, { id, _delete: { type: "boolean" } })] };
}

/** Only for requests: a stored row may be older than its class's constraints. */
function limits(property: Property): Schema {
  return ruleSchema(compileRules(property), property);
}
