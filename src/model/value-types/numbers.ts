import Big from "big.js";
import {
  compareNatively,
  INVALID,
  isString,
  plainSamples,
  type Typed,
  type ValueType,
} from "./value-type.js";

export const DECIMAL_WHOLE_DIGITS = 35;
export const DECIMAL_FRACTION_DIGITS = 30;

const NUMERAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,3})?$/i;
const MAX_NUMERAL_LENGTH = 400;

function parseNumeral(input: unknown): Big | undefined {
  if (!["string", "number", "bigint"].includes(typeof input)) return undefined;
  const text = String(input).trim();
  if (text.length > MAX_NUMERAL_LENGTH || !NUMERAL.test(text)) return undefined;
  return new Big(text.replace(/^\+/, ""));
}

export function parseWhole(input: unknown, bits: number): bigint | undefined {
  // A double this large may already have lost digits.
  if (typeof input === "number" && !Number.isSafeInteger(input)) return undefined;
  const numeral = parseNumeral(input);
  if (!numeral?.eq(numeral.round())) return undefined;
  const whole = BigInt(numeral.toFixed());
  return BigInt.asIntN(bits, whole) === whole ? whole : undefined;
}

function fractionDigits(numeral: Big): number {
  return Math.max(0, numeral.c.length - numeral.e - 1);
}

/** One spelling per number: padded to the scale, and otherwise without trailing zeros. */
function spell(numeral: Big, { constraints }: Typed): string {
  return numeral.toFixed(Math.max(constraints.scale ?? 0, fractionDigits(numeral)));
}

function stepFraction(value: string | number, count: number, property: Typed): Big {
  return new Big(`1e-${property.constraints.scale ?? 2}`).times(count).plus(value);
}

function storedNumber(stored: unknown): number | string {
  const isNumber = typeof stored === "number" || (isString(stored) && NUMERAL.test(stored));
  return isNumber ? Number(stored) : String(stored);
}

const numeric = {
  category: "number",
  component: "InputField",
  input: "number",
  sortable: true,
  size: null,
  toText: String,
  display: (value, wording) => wording.numeral(String(value)),
  compare: compareNatively,
  isMisfit: (value) => isString(value) || (typeof value === "number" && !Number.isFinite(value)),
} satisfies Partial<ValueType>;

export const int: ValueType<number> = {
  ...numeric,
  spelling: "imported",
  synonyms: ["integer"],
  primitive: "number",
  column: "integer",
  rowType: "number",
  extremes: [-(2 ** 31), 2 ** 31 - 1],
  parse(input) {
    const whole = parseWhole(input, 32);
    return whole === undefined ? INVALID : Number(whole);
  },
  toJson: (value) => value,
  toStored: (value) => value,
  fromStored: storedNumber,
  jsonSchema: () => ({ type: "integer", format: "int32" }),
  step: (value, count) => value + count,
  samples: () => plainSamples(1, 2, 3, 10, 100, 2000, 0, -1),
};

export const long: ValueType<bigint> = {
  ...numeric,
  spelling: "global",
  synonyms: ["long"],
  primitive: "bigint",
  column: "bigint",
  rowType: "number | bigint",
  needsDigits: true,
  extremes: [-(2n ** 63n), 2n ** 63n - 1n],
  parse: (input) => parseWhole(input, 64) ?? INVALID,
  toJson: String,
  toStored: (value) => value,
  fromStored: (stored) =>
    /^-?\d+$/.test(String(stored)) ? BigInt(String(stored)) : String(stored),
  jsonSchema: () => ({ type: "string", pattern: "^-?\\d+$" }),
  step: (value, count) => value + BigInt(count),
  samples: () => plainSamples(1n, 2n, 3n, 10n, 100n, 2000n, 0n, -1n),
};

export const double: ValueType<number> = {
  ...numeric,
  spelling: "global",
  synonyms: ["float", "double"],
  primitive: "number",
  column: "double",
  rowType: "number",
  extremes: [-1e30, 1e30],
  parse(input) {
    const value = Number(parseNumeral(input)?.toString());
    return Number.isFinite(value) ? value + 0 : INVALID;
  },
  toJson: (value) => value,
  toStored: (value) => value,
  fromStored: (stored) => storedNumber(typeof stored === "bigint" ? Number(stored) : stored),
  jsonSchema: () => ({ type: "number", format: "double" }),
  step: (value, count, property) => stepFraction(value, count, property).toNumber(),
  round: (value, scale) => new Big(value).round(scale, Big.roundHalfUp).toNumber() + 0,
  samples: () => plainSamples(1.5, 2.5, 10, 100, 2000, 0.5, 0, -1),
};

/** Most values differ from our spelling by their zeros at most, and reading one as a number is slow. */
function respell(text: string, property: Typed): string {
  const [, whole, digits = ""] = /^([1-9]\d*)(?:\.(?=\d)(\d*[1-9])?0*)?$/.exec(text) ?? [];
  if (!whole) return spell(new Big(String(text).replace(/^\+/, "")), property);
  const fraction = digits.padEnd(property.constraints.scale ?? 0, "0");
  return fraction ? `${whole}.${fraction}` : whole;
}

export const decimal: ValueType<string> = {
  ...numeric,
  spelling: "imported",
  synonyms: ["bigdecimal"],
  primitive: "string",
  column: "decimal",
  rowType: "string",
  needsDigits: true,
  extremes: ["-1e30", "1e30"],
  parse(input, property) {
    const numeral = parseNumeral(input);
    if (!numeral || numeral.e >= DECIMAL_WHOLE_DIGITS) return INVALID;
    const fits =
      property.constraints.scale !== undefined ||
      fractionDigits(numeral) <= DECIMAL_FRACTION_DIGITS;
    return fits ? spell(numeral, property) : INVALID;
  },
  toJson: respell,
  toStored: respell,
  fromStored: (stored, property) =>
    NUMERAL.test(String(stored)) ? respell(String(stored), property) : String(stored),
  isMisfit: (value) => isString(value) && !NUMERAL.test(value),
  jsonSchema: () => ({ type: "string", pattern: "^-?\\d+(\\.\\d+)?$" }),
  compare: (a, b) => new Big(a).cmp(b),
  step: (value, count, property) => spell(stepFraction(value, count, property), property),
  round: (value, scale) => new Big(value).round(scale, Big.roundHalfUp).toFixed(scale),
  samples: () => plainSamples("1.5", "2.5", "10", "100", "2000", "0.5", "0", "-1"),
};
