import type { Member, Property } from "../types.js";
import { isText, valueType } from "../value-types/index.js";
import type { Attributes, Constraint } from "./constraint.js";
import { CONSTRAINT_NAMES, constraintNamed, CONSTRAINTS } from "./index.js";
import type { Rules } from "./limits.js";

export { sizeLimits, valueLimits, type Rules } from "./limits.js";

/** From the constraints as read by the generator, or from those of the running class. */
export function compileRules(member: Member, written: object = member.constraints): Rules {
  const rules: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(written) as [string, unknown][]) {
    if (value === undefined) continue;
    const compile = constraintNamed(name)?.argument.compile;
    const rule = compile ? compile(value, member) : value;
    if (rule !== undefined) rules[name] = rule;
  }
  return withImpliedRules(member, rules);
}

function withImpliedRules(member: Member, rules: Rules): Rules {
  if (member.kind !== "value") return rules;
  const { category, size } = valueType(member);
  if (isText(member)) rules.blank ??= member.optional ? undefined : false;
  if (category === "choice") rules.inList ??= member.choices?.map(({ value }) => value);
  if (size?.defaultMax && !rules.size && rules.maxSize === undefined && !rules.inList)
    rules.maxSize = Math.max(size.defaultMax, rules.minSize ?? 0);
  return rules;
}

function inForce(rules: Rules): Constraint[] {
  return CONSTRAINT_NAMES.filter((name) => rules[name] !== undefined).map(
    (name) => CONSTRAINTS[name],
  );
}

/** The HTML attributes that mirror the rules. */
export function ruleAttributes(rules: Rules, property: Property): Attributes {
  const parts = inForce(rules).map((each) => each.attributes?.(rules as Required<Rules>, property));
  return Object.assign({}, ...parts) as Attributes;
}

/** The JSON Schema keywords that mirror the rules. */
export function ruleSchema(rules: Rules, property: Property): Record<string, unknown> {
  const parts = inForce(rules).map((each) => each.jsonSchema?.(rules as Required<Rules>, property));
  return Object.assign({}, ...parts) as Record<string, unknown>;
}
