import type { Member, Pattern } from "../types.js";
import { choiceFor } from "../value-types/choices.js";
import { INVALID, valueType } from "../value-types/index.js";
import type { Argument } from "./constraint.js";
import { anchored, toPattern } from "./patterns.js";

export const isCount = (value: unknown): value is number =>
  Number.isInteger(value) && Number(value) >= 0;
export const isPair = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.length === 2;
export const when = (valid: boolean, value: unknown): unknown => (valid ? value : undefined);

function readEach(values: unknown[], read: (value: unknown) => unknown): unknown {
  const items = values.map(read);
  return when(!items.includes(undefined), items);
}

function readBound(value: unknown, property: Member): unknown {
  if (property.kind !== "value") return undefined;
  const parsed = valueType(property).parse(value, property);
  if (parsed === INVALID || (property.choices && !choiceFor(parsed, property))) return undefined;
  // A number or numeral stays as written; anything else takes its JSON form.
  if (typeof value === "number" && !property.choices) return value;
  return property.type === "Decimal" ? String(value) : valueType(property).toJson(parsed, property);
}

function compileBound(value: unknown, member: Member): unknown {
  const parsed = member.kind === "value" ? valueType(member).parse(value, member) : INVALID;
  if (parsed !== INVALID) return parsed;
  throw new TypeError(`${String(value)} does not suit ${member.declaredIn}.${member.path}`);
}

function compileBounds(values: unknown[], member: Member): unknown[] {
  return values.map((value) => compileBound(value, member));
}

function readPattern(value: unknown): unknown {
  if (typeof value !== "string" && !(value instanceof RegExp)) return undefined;
  try {
    return toPattern(new RegExp(value));
  } catch {
    return undefined;
  }
}

export const flag: Argument = {
  expects: "true or false",
  example: "true",
  read: (value) => when(typeof value === "boolean", value),
};
export const count: Argument = {
  expects: "a whole number, zero or more",
  example: "50",
  read: (value) => when(isCount(value), value),
};
export const bound: Argument = {
  expects: "a value of the property's own type",
  example: "0",
  read: readBound,
  compile: compileBound,
  computable: true,
  holdsValues: true,
};

export function oneOf(...allowed: unknown[]): Argument {
  const written = allowed.map((value) => JSON.stringify(value));
  return {
    expects: `one of ${written.join(", ")}`,
    example: written[0] ?? "",
    read: (value) => when(allowed.includes(value), value),
  };
}

export const boundPair: Argument = {
  ...bound,
  expects: "a pair of values of the property's own type",
  example: "[1, 5]",
  read: (value, member) =>
    isPair(value) ? readEach(value, (item) => readBound(item, member)) : undefined,
  compile: compileBounds,
};

export const boundList: Argument = {
  ...bound,
  expects: "a list of values of the property's own type",
  example: '["small", "large"]',
  read: (value, member) =>
    Array.isArray(value) && value.length > 0
      ? readEach(value, (item) => readBound(item, member))
      : undefined,
  compile: compileBounds,
};

export const pattern: Argument = {
  expects: "a RegExp",
  example: "/[A-Z]{2}/",
  read: readPattern,
  compile(value: Pattern | string) {
    const written = toPattern(value);
    return { written, whole: anchored(written) };
  },
  computable: true,
};

export const hosts: Argument = {
  expects: "true, or patterns of more hosts to admit",
  example: "/localhost/",
  read: (value) => (typeof value === "boolean" ? value : readEach([value].flat(), readPattern)),
  compile(value: boolean | string | Pattern | (string | Pattern)[]) {
    if (!value) return undefined;
    return value === true ? [] : [value].flat().map((host) => anchored(toPattern(host)));
  },
};
