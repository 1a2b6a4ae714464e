import { Computed, FunctionValue, type Settings } from "../declarations.js";
import type { Diagnostics } from "../diagnostics.js";
import { isMemberMappingName } from "../mapping.js";
import { suggest } from "../suggest.js";
import type { Member } from "../types.js";
import { valueType } from "../value-types/index.js";
import { CONSTRAINT_NAMES, CONSTRAINTS, isConstraintName } from "./index.js";
import { compileRules, sizeLimits, valueLimits } from "./rules.js";

function holdsComputed(value: unknown): value is Computed | Computed[] {
  return [value].flat().some((item) => item instanceof Computed);
}

/** Checks the constraints written for a member, and records them on it. */
export function applyConstraints(member: Member, written: Settings, problems: Diagnostics): void {
  const what = member.kind === "value" ? member.type : `an association`;
  const constraints = member.constraints as Record<string, unknown>;
  for (const [name, { value, location }] of written) {
    if (!isConstraintName(name)) {
      const hint = isMemberMappingName(name)
        ? "It belongs in static mapping."
        : suggest(name, CONSTRAINT_NAMES);
      problems.add(location, `unknown constraint "${name}" on ${member.name}`, hint);
      continue;
    }
    const { suits, argument } = CONSTRAINTS[name];
    if (!suits(member)) {
      const suitable = CONSTRAINT_NAMES.filter((each) => CONSTRAINTS[each].suits(member));
      const hint = `Constraints that suit it: ${suitable.join(", ")}.`;
      problems.add(location, `"${name}" does not suit ${member.name}, which is ${what}`, hint);
    } else if (argument.computable && holdsComputed(value)) {
      delete constraints[name];
      const sources = [value].flat().map((item) => (item instanceof Computed ? item.source : item));
      member.computed[name] = sources.join(", ");
    } else if (argument.read(value, member) === undefined) {
      const expects = (holdsComputed(value) ? "a constant: " : "") + argument.expects;
      const hint = `For example: ${member.name}: { ${name}: ${argument.example} }`;
      problems.add(location, `"${name}" on ${member.name} must be ${expects}`, hint);
    } else {
      constraints[name] = argument.read(value, member);
      if (value instanceof FunctionValue) member.comparison = value.comparison;
      if (value instanceof Computed && name === "validator")
        member.validatorWords = [...new Set(value.source.match(/[\p{L}\p{N}_$]+/gu))];
    }
  }
  if (member.constraints.nullable !== undefined) member.optional = member.constraints.nullable;
  const caseless = written.get("ignoreCase");
  if (caseless && member.constraints.ignoreCase && !member.constraints.unique) {
    const hint = `Write: ${member.name}: { unique: true, ignoreCase: true }`;
    problems.add(caseless.location, `"ignoreCase" on ${member.name} needs "unique"`, hint);
  }
  if (admitsNothing(member)) {
    const [first] = written.values();
    const message = `no value satisfies the constraints on ${member.name}`;
    problems.add(first?.location, message, "The lower limit is above the upper one.");
  }
}

function admitsNothing(member: Member): boolean {
  const rules = compileRules(member);
  const { least, most } = sizeLimits(rules);
  const { lowest, highest } = valueLimits(rules);
  if (member.kind !== "value" || lowest === undefined || highest === undefined) return least > most;
  return least > most || (valueType(member).compare?.(lowest, highest) ?? 0) > 0;
}
