import { Computed, FunctionValue, type Settings } from "../declarations.js";
import type { Diagnostics } from "../diagnostics.js";
import { suggest } from "../suggest.js";
import type { ConstraintName, Member, Property } from "../types.js";
import { choiceFor } from "../value-types/choices.js";
import { INVALID, valueType } from "../value-types/index.js";
import { DECIMAL_FRACTION_DIGITS } from "../value-types/numbers.js";
import { compileRules, parseBound, sizeLimits, toPattern, valueLimits } from "./rules.js";

interface Shape {
  expects: string;
  example: string;
  /** The value as the model keeps it, or undefined if it has the wrong shape. */
  read(value: unknown, member: Member): unknown;
  /** Whether the value may be left to run time, as in `min: new Date()`. */
  computable?: boolean;
}

const isCount = (value: unknown): value is number => Number.isInteger(value) && Number(value) >= 0;
const isPair = (value: unknown): value is unknown[] => Array.isArray(value) && value.length === 2;
const when = (valid: boolean, value: unknown): unknown => (valid ? value : undefined);

function readEach(values: unknown[], read: (value: unknown) => unknown): unknown {
  const items = values.map(read);
  return when(!items.includes(undefined), items);
}

function readBound(value: unknown, member: Member): unknown {
  const parsed = parseBound(member, value);
  const property = member as Property;
  if (parsed === INVALID || (property.choices && !choiceFor(parsed, property))) return undefined;
  // A number or numeral stays as written; anything else takes its JSON form.
  if (typeof value === "number" && !property.choices) return value;
  return property.type === "Decimal" ? String(value) : valueType(property).toJson(parsed, property);
}

function readPattern(value: unknown): unknown {
  if (typeof value !== "string" && !(value instanceof RegExp)) return undefined;
  try {
    return toPattern(new RegExp(value));
  } catch {
    return undefined;
  }
}

const flag: Shape = {
  expects: "true or false",
  example: "true",
  read: (value) => when(typeof value === "boolean", value),
};
const count: Shape = {
  expects: "a whole number, zero or more",
  example: "50",
  read: (value) => when(isCount(value), value),
};
const bound: Shape = {
  expects: "a value of the property's own type",
  example: "0",
  read: readBound,
  computable: true,
};

function oneOf(...allowed: unknown[]): Shape {
  const written = allowed.map((value) => JSON.stringify(value));
  return {
    expects: `one of ${written.join(", ")}`,
    example: written[0] ?? "",
    read: (value) => when(allowed.includes(value), value),
  };
}

const SHAPES: Record<ConstraintName, Shape> = {
  nullable: flag,
  blank: flag,
  size: {
    expects: "a pair of lengths, the smaller first",
    example: "[2, 40]",
    read: (value) => when(isPair(value) && value.every(isCount), value),
  },
  minSize: count,
  maxSize: count,
  min: bound,
  max: bound,
  range: {
    ...bound,
    expects: "a pair of values of the property's own type",
    example: "[1, 5]",
    read: (value, member) =>
      isPair(value) ? readEach(value, (item) => readBound(item, member)) : undefined,
  },
  inList: {
    ...bound,
    expects: "a list of values of the property's own type",
    example: '["small", "large"]',
    read: (value, member) =>
      Array.isArray(value) && value.length > 0
        ? readEach(value, (item) => readBound(item, member))
        : undefined,
  },
  matches: { expects: "a RegExp", example: "/[A-Z]{2}/", read: readPattern, computable: true },
  notEqual: bound,
  email: flag,
  url: {
    expects: "true, or patterns of more hosts to admit",
    example: "/localhost/",
    read: (value) => flag.read(value, {} as Member) ?? readEach([value].flat(), readPattern),
  },
  creditCard: flag,
  unique: {
    expects: "true, or the properties it is unique within",
    example: '["race"]',
    read: (value) =>
      when(typeof value === "boolean" || [value].flat().every((v) => typeof v === "string"), value),
  },
  scale: {
    expects: `a whole number from 0 to ${DECIMAL_FRACTION_DIGITS}`,
    example: "2",
    read: (value) => when(isCount(value) && value <= DECIMAL_FRACTION_DIGITS, value),
  },
  validator: {
    expects: "a function",
    example: "(value) => value > 0",
    read: (value) => when(value instanceof Computed, true),
  },
  display: oneOf(false, true, "ALL", "NONE", "INPUT_ONLY", "OUTPUT_ONLY"),
  editable: flag,
  password: flag,
  widget: {
    expects: "the name of a widget",
    example: '"textarea"',
    read: (value) => when(typeof value === "string" && /^[a-z][\w-]*$/i.test(value), value),
  },
  bindable: { ...flag, expects: "true, false or a function", computable: true },
};

function suitable(member: Member): ConstraintName[] {
  const always: ConstraintName[] = ["nullable", "validator", "display", "editable", "bindable"];
  if (member.kind === "value") return [...valueType(member).constraints, ...always, "widget"];
  if (member.kind === "collection") return ["size", "minSize", "maxSize", ...always];
  return member.kind === "reference" ? ["unique", ...always, "widget"] : always;
}

function holdsComputed(value: unknown): value is Computed | Computed[] {
  return [value].flat().some((item) => item instanceof Computed);
}

/** Checks the constraints written for a member, and records them on it. */
export function applyConstraints(member: Member, written: Settings, problems: Diagnostics): void {
  const what = member.kind === "value" ? member.type : `an association`;
  const constraints = member.constraints as Record<string, unknown>;
  for (const [key, { value, location }] of written) {
    if (!Object.hasOwn(SHAPES, key)) {
      const hint = suggest(key, Object.keys(SHAPES));
      problems.add(location, `unknown constraint "${key}" on ${member.name}`, hint);
      continue;
    }
    const name = key as ConstraintName;
    const shape = SHAPES[name];
    if (!suitable(member).includes(name)) {
      const hint = `Constraints that suit it: ${[...new Set(suitable(member))].join(", ")}.`;
      problems.add(location, `"${name}" does not suit ${member.name}, which is ${what}`, hint);
    } else if (shape.computable && holdsComputed(value)) {
      delete constraints[name];
      const sources = [value].flat().map((item) => (item instanceof Computed ? item.source : item));
      member.computed[name] = sources.join(", ");
    } else if (shape.read(value, member) === undefined) {
      const expects = (holdsComputed(value) ? "a constant: " : "") + shape.expects;
      const hint = `For example: ${member.name}: { ${name}: ${shape.example} }`;
      problems.add(location, `"${name}" on ${member.name} must be ${expects}`, hint);
    } else {
      constraints[name] = shape.read(value, member);
      if (value instanceof FunctionValue) member.comparison = value.comparison;
      if (value instanceof Computed && name === "validator")
        member.validatorWords = [...new Set(value.source.match(/[\p{L}\p{N}_$]+/gu))];
    }
  }
  if (member.constraints.nullable !== undefined) member.optional = member.constraints.nullable;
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
