import type { Member, Property } from "../types.js";
import { isScalar, isText, sameStored, toStored, valueType } from "../value-types/index.js";
import { DECIMAL_FRACTION_DIGITS } from "../value-types/numbers.js";
import { bound, boundList, boundPair, isCount, when } from "./arguments.js";
import type { Constraint } from "./constraint.js";
import { valueLimits } from "./limits.js";

function compare(a: unknown, b: unknown, property: Property): number {
  return valueType(property).compare?.(a, b) ?? 0;
}

function same(a: unknown, b: unknown, property: Property): boolean {
  return sameStored(toStored(a, property), toStored(b, property));
}

const holdsScalar = (member: Member): boolean => member.kind === "value" && isScalar(member);

const bounded = {
  suits: (member) => member.kind === "value" && valueType(member).compare !== undefined,
  attributes(rules, property) {
    if (isText(property)) return {};
    const { lowest, highest } = valueLimits(rules);
    const [min, max] = [lowest, highest].map((limit) =>
      limit === undefined ? undefined : valueType(property).toText(limit, property),
    );
    return { min, max };
  },
  jsonSchema(rules) {
    const { lowest, highest } = valueLimits(rules);
    return {
      ...(typeof lowest === "number" && { minimum: lowest }),
      ...(typeof highest === "number" && { maximum: highest }),
    };
  },
} satisfies Partial<Constraint>;

export const min: Constraint = {
  ...bounded,
  argument: bound,
  check: (value, { min }, property) => compare(value, min, property) < 0 && ["min.notmet", min],
  messageKey: "invalid.min",
};

export const max: Constraint = {
  ...bounded,
  argument: bound,
  check: (value, { max }, property) => compare(value, max, property) > 0 && ["max.exceeded", max],
  messageKey: "invalid.max",
};

export const range: Constraint = {
  ...bounded,
  argument: boundPair,
  check(value, { range }, property) {
    if (compare(value, range[0], property) < 0) return ["range.toosmall", ...range];
    return compare(value, range[1], property) > 0 && ["range.toobig", ...range];
  },
  messageKey: "invalid.range",
};

export const inList: Constraint = {
  suits: holdsScalar,
  argument: boundList,
  check: (value, { inList }, property) =>
    !inList.some((item) => same(value, item, property)) && ["not.inList", inList],
  messageKey: "not.inlist",
  attributes: null,
  jsonSchema: ({ inList }, property) => ({
    enum: inList.map((item) => valueType(property).toJson(item, property)),
  }),
};

export const notEqual: Constraint = {
  suits: holdsScalar,
  argument: bound,
  check: (value, { notEqual }, property) =>
    same(value, notEqual, property) && ["notEqual", notEqual],
  messageKey: "not.equal",
  attributes: null,
  jsonSchema: null,
};

/** Checked on saving, since it needs the database. */
export const unique: Constraint = {
  suits: (member) => member.kind === "reference" || holdsScalar(member),
  argument: {
    expects: "true, or the properties it is unique within",
    example: '["race"]',
    read: (value) =>
      when(typeof value === "boolean" || [value].flat().every((v) => typeof v === "string"), value),
  },
  check: null,
  messageKey: "not.unique",
  attributes: null,
  jsonSchema: null,
};

/** Rounds a value, and so never fails. */
export const scale: Constraint = {
  suits: (member) => member.kind === "value" && valueType(member).round !== undefined,
  argument: {
    expects: `a whole number from 0 to ${DECIMAL_FRACTION_DIGITS}`,
    example: "2",
    read: (value) => when(isCount(value) && value <= DECIMAL_FRACTION_DIGITS, value),
  },
  check: null,
  messageKey: null,
  attributes: null,
  jsonSchema: null,
};
