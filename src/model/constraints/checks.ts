import type { Member, Property } from "../types.js";
import { choiceFor } from "../value-types/choices.js";
import { isText, sameStored, toStored, valueType } from "../value-types/index.js";
import { isCardNumber, isEmail, isUrl } from "./formats.js";
import { sizeLimits, type Rules } from "./rules.js";

export interface Failure {
  /** Grails' error code, such as `size.toobig`. */
  code: string;
  constraint: string;
  /** Message arguments from {3} on. */
  args: unknown[];
}

type Result = [code: string, ...args: unknown[]] | false;
type Check = (value: unknown, rules: Required<Rules>, member: Property) => Result;

/** Text is measured in characters, as databases do, and not in UTF-16 units. */
function lengthOf(value: unknown): number {
  if (typeof value !== "string") return (value as { length: number }).length;
  return value.length - (value.match(/[\u{10000}-\u{10FFFF}]/gu)?.length ?? 0);
}

function compare(a: unknown, b: unknown, property: Property): number {
  return valueType(property).compare?.(a, b) ?? 0;
}

function same(a: unknown, b: unknown, property: Property): boolean {
  return sameStored(toStored(a, property), toStored(b, property));
}

const CHECKS: Partial<Record<string, Check>> = {
  size(value, { size }) {
    if (lengthOf(value) < size[0]) return ["size.toosmall", ...size];
    return lengthOf(value) > size[1] && ["size.toobig", ...size];
  },
  minSize: (value, { minSize }) => lengthOf(value) < minSize && ["minSize.notmet", minSize],
  maxSize: (value, { maxSize }) => lengthOf(value) > maxSize && ["maxSize.exceeded", maxSize],
  min: (value, { min }, property) => compare(value, min, property) < 0 && ["min.notmet", min],
  max: (value, { max }, property) => compare(value, max, property) > 0 && ["max.exceeded", max],
  range(value, { range }, property) {
    if (compare(value, range[0], property) < 0) return ["range.toosmall", ...range];
    return compare(value, range[1], property) > 0 && ["range.toobig", ...range];
  },
  inList: (value, { inList }, property) =>
    !inList.some((item) => same(value, item, property)) && ["not.inList", inList],
  matches: (value, rules) =>
    // Overlong text already fails on its size, and could keep a pattern busy for a long time.
    lengthOf(value) <= Math.max(sizeLimits(rules).most, 255) &&
    !rules.matches.whole.test(value as string) && ["matches.invalid", rules.matches.written.source],
  notEqual: (value, { notEqual }, property) =>
    same(value, notEqual, property) && ["notEqual", notEqual],
  email: (value, { email }) => email && !isEmail(value as string) && ["email.invalid"],
  url: (value, { url }) => !isUrl(value as string, url) && ["url.invalid"],
  creditCard: (value, { creditCard }) =>
    creditCard && !isCardNumber(value as string) && ["creditCard.invalid"],
};

/** The failure of `nullable` or `blank`, after which nothing else is checked. */
export function checkPresence(member: Member, rules: Rules, value: unknown): Failure | undefined {
  if (value == null) {
    return member.optional ? undefined : { code: "nullable", constraint: "nullable", args: [] };
  }
  const blank = member.kind === "value" && isText(member) && (value as string).trim() === "";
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
    const result = CHECKS[constraint]?.(value, rules as Required<Rules>, member as Property);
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
