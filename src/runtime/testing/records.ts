import { flatten, isUpload } from "../../model/members.js";
import type { Member } from "../../model/types.js";
import { valueType } from "../../model/value-types/index.js";
import type { Bindable } from "../records/command.js";
import type { Domain } from "../records/domain.js";
import { entityOf } from "../records/entity.js";
import { membersToJson } from "../records/json.js";
import type { DomainType, PropertyName, PropertyPath } from "../records/query-types.js";
import { scopeRulesOf, type Scope } from "../records/scopes/rules.js";
import { fieldsOf, valueAt, type Fields } from "../records/state.js";
import type { Validator } from "../validation/validator.js";
import type { FormInput } from "./client.js";
import { afterThisTest } from "./setup.js";

/**
 * Validates a record, and gives the error codes of one property.
 *
 * @example
 * expect(await errorsOn(race, "name")).toEqual(["blank"]);
 */
export async function errorsOn<Instance extends Bindable>(
  record: Instance,
  path: PropertyPath<Instance>,
): Promise<string[]> {
  const errors = await record.validate();
  return errors.filter(({ field }) => field === path).map(({ code }) => code);
}

/**
 * Replaces a declared validator for the rest of the test.
 *
 * @example
 * stubValidator(Race, "startDate", () => true);
 */
export function stubValidator<Instance extends Domain>(
  type: DomainType<Instance>,
  path: PropertyPath<Instance>,
  validator: Validator,
): void {
  const entity = entityOf(type);
  const rules = entity.rulesOf(entity.member(path));
  const declared = rules.validator;
  if (!declared) throw new Error(`${entity.name}.${path} has no validator.`);
  rules.validator = validator;
  afterThisTest(() => (rules.validator = declared));
}

/**
 * Replaces the `static scope` of a class, and those of its parents, for the rest of the test.
 *
 * @example
 * stubScope(Post, () => false);
 */
export function stubScope<Instance extends Domain>(
  type: DomainType<Instance>,
  scope: Scope<Instance>,
): void {
  const entity = entityOf(type);
  const { declaring } = scopeRulesOf(entity);
  if (declaring.length === 0) throw new Error(`${entity.name} has no static scope.`);
  for (const each of declaring) {
    const declared = each.scope;
    each.scope = scope;
    afterThisTest(() => (each.scope = declared));
  }
}

function membersNamed(record: Domain, names?: readonly string[]): Member[] {
  const entity = entityOf(record);
  const atHand = entity.members.filter(({ kind, name }) =>
    kind === "collection" ? Object.hasOwn(record, name) : kind !== "hasOne",
  );
  return names?.map((name) => entity.member(name)) ?? atHand;
}

/** A record's properties, or the named ones, as a JSON request gives them: passwords included. */
export function jsonValues<Instance extends Domain>(
  record: Instance | null | undefined,
  names?: readonly PropertyName<Instance>[],
): Fields {
  if (!record) throw new Error("Expected a record, but there is none.");
  return membersToJson(membersNamed(record, names), fieldsOf(record), "withPasswords");
}

/**
 * A record's properties as its form would send them.
 *
 * @example
 * await client.post("/race/save", formValues(race));
 */
export function formValues(record: Domain): FormInput {
  const form: FormInput = {};
  for (const member of flatten(membersNamed(record))) {
    const value = valueAt(record, member.path);
    if (value == null) form[member.path] = "";
    else if (member.kind === "collection")
      form[member.path] = (value as Domain[]).map(({ id }) => id);
    else if (member.kind !== "value") form[member.path] = (value as Domain).id;
    else
      form[member.path] = isUpload(member)
        ? (value as Uint8Array)
        : valueType(member).toText(value, member);
  }
  return form;
}
