import type { Property } from "../types.js";
import { isText, valueType } from "../value-types/index.js";
import { count, isCount, isPair, when } from "./arguments.js";
import type { Constraint } from "./constraint.js";
import { sizeLimits, type Rules } from "./limits.js";

/** Text is measured in characters, as databases do, and not in UTF-16 units. */
export function lengthOf(value: unknown): number {
  if (typeof value !== "string") return (value as { length: number }).length;
  return value.length - (value.match(/[\u{10000}-\u{10FFFF}]/gu)?.length ?? 0);
}

const KEYWORDS = { characters: "Length", items: "Items", bytes: undefined };

export function sizeSchema(rules: Rules, property: Property): Record<string, number> {
  const { size } = valueType(property);
  const keyword = size && KEYWORDS[size.unit];
  if (!keyword) return {};
  const { least, most } = sizeLimits(rules);
  const admitsEmpty = isText(property) && rules.blank !== false;
  const shortest = Math.max(least, rules.blank === false ? 1 : 0);
  return {
    ...(shortest > 0 && !admitsEmpty && { [`min${keyword}`]: shortest }),
    ...(most < Infinity && { [`max${keyword}`]: most }),
  };
}

const sized = {
  suits: (member) =>
    member.kind === "collection" || (member.kind === "value" && valueType(member).size !== null),
  attributes(rules, property) {
    if (!isText(property)) return {};
    const { least, most } = sizeLimits(rules);
    return { minlength: least || undefined, maxlength: most < Infinity ? most : undefined };
  },
  jsonSchema: sizeSchema,
} satisfies Partial<Constraint>;

export const size: Constraint = {
  ...sized,
  argument: {
    expects: "a pair of lengths, the smaller first",
    example: "[2, 40]",
    read: (value) => when(isPair(value) && value.every(isCount), value),
  },
  check(value, { size }) {
    if (lengthOf(value) < size[0]) return ["size.toosmall", ...size];
    return lengthOf(value) > size[1] && ["size.toobig", ...size];
  },
  messageKey: "invalid.size",
};

export const minSize: Constraint = {
  ...sized,
  argument: count,
  check: (value, { minSize }) => lengthOf(value) < minSize && ["minSize.notmet", minSize],
  messageKey: "invalid.min.size",
};

export const maxSize: Constraint = {
  ...sized,
  argument: count,
  check: (value, { maxSize }) => lengthOf(value) > maxSize && ["maxSize.exceeded", maxSize],
  messageKey: "invalid.max.size",
};
