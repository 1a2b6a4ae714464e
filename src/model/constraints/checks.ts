import type { Member, Property } from "../types.js";
import { choiceFor } from "../value-types/choices.js";
import { isText } from "../value-types/index.js";
import { constraintNamed } from "./index.js";
import type { Rules } from "./limits.js";

export interface Failure {
  /** Grails' error code, such as `size.toobig`. */
  code: string;
  constraint: string;
  /** Message arguments from {3} on. */
  args: unknown[];
}

/** The failure of `nullable` or `blank`, after which nothing else is checked. */
export function checkPresence(member: Member, rules: Rules, value: unknown): Failure | undefined {
  if (value == null) {
    return member.optional ? undefined : { code: "nullable", constraint: "nullable", args: [] };
  }
  const blank = member.kind === "value" && isText(member) && String(value).trim() === "";
  return blank && rules.blank === false
    ? { code: "blank", constraint: "blank", args: [] }
    : undefined;
}

/** Every failure that needs neither the database nor a validator, in written order. */
export function checkValue(member: Member, rules: Rules, value: unknown): Failure[] {
  const absence = checkPresence(member, rules, value);
  if (absence) return [absence];
  if (value == null || (value === "" && member.kind === "value" && isText(member))) return [];
  const failures: Failure[] = [];
  for (const constraint in rules) {
    if (rules[constraint as keyof Rules] === undefined) continue;
    const result = constraintNamed(constraint)?.check?.(
      value,
      rules as Required<Rules>,
      member as Property,
    );
    if (result) failures.push({ code: result[0], constraint, args: result.slice(1) });
  }
  if (member.kind === "value" && member.type === "list" && member.choices) {
    if ((value as unknown[]).some((item) => !choiceFor(item, member))) {
      const keys = member.choices.map(({ key }) => key);
      failures.push({ code: "not.inList", constraint: "inList", args: [keys] });
    }
  }
  return failures;
}
