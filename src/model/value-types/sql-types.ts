import { list, oneOf } from "./choices.js";
import { formatIn, formatInstant } from "./date-formats.js";
import { withMisfits } from "./misfits.js";
import { long, parseWhole } from "./numbers.js";
import { instant } from "./temporal.js";
import { shortText, storedText } from "./text.js";
import { INVALID, plainSamples, type Typed, type ValueType } from "./value-type.js";

// The field types as they are in columns that we would not have made, which `sqlType` names.

type Items = (string | number)[];

const ITEM = /"((?:[^"\\]|\\.)*)"|([^"{},]+)/gs;

/** Undefined for an array that has nulls, bounds of its own or more than one dimension. */
function itemsInArray(literal: string): string[] | undefined {
  if (!/^\{,*\}$/.test(literal.replace(ITEM, "")) || !literal.startsWith("{")) return undefined;
  const found = [...literal.matchAll(ITEM)];
  if (found.some(([, , bare]) => bare === "NULL")) return undefined;
  return found.map(([, quoted = "", bare]) => bare ?? quoted.replace(/\\(.)/gs, "$1"));
}

function listStoredAs(
  write: (keys: string[]) => string,
  read: (text: string) => string[] | undefined,
): ValueType {
  const type: ValueType<Items> = {
    ...list,
    column: "text",
    toStored: (items, property) => write(items.map((item) => oneOf.toText(item, property))),
    fromStored: (stored, property) =>
      read(storedText(stored))?.map((key) => oneOf.fromStored(key, property)) ?? storedText(stored),
  };
  return withMisfits(type);
}

const array = listStoredAs(
  (keys) => `{${keys.map((key) => `"${key.replace(/["\\]/g, "\\$&")}"`).join(",")}}`,
  itemsInArray,
);

const set = listStoredAs(
  (keys) => keys.join(","),
  (text) => (text === "" ? [] : text.split(",")),
);

const unsigned = withMisfits({
  ...long,
  extremes: [0n, 2n ** 64n - 1n],
  parse(input) {
    const whole = parseWhole(input, 65);
    return whole === undefined || whole < 0n ? INVALID : whole;
  },
});

const writtenInstant = withMisfits({
  ...instant,
  toStored(value: Date, { sqlType }) {
    const format = formatIn(sqlType);
    return format ? formatInstant(value, format) : value;
  },
});

/** A shorter value would be padded, and then not be found again. */
const fixedDigits = ({ sqlType = "" }: Typed): number | undefined =>
  Number(/^binary\((\d+)\)/i.exec(sqlType)?.[1]) * 2 || undefined;

const hexadecimal: ValueType<string> = {
  ...shortText,
  column: "blob",
  rowType: "Uint8Array",
  searchable: false,
  size: null,
  parse(input, property) {
    if (typeof input !== "string") return INVALID;
    const digits = input.replaceAll("-", "").toLowerCase();
    const isWhole = digits.length % 2 === 0 && !/[^\da-f]/.test(digits);
    return isWhole && digits.length === (fixedDigits(property) ?? digits.length) ? digits : INVALID;
  },
  toStored: (value) => Buffer.from(value, "hex"),
  fromStored: (stored) =>
    Buffer.from(stored instanceof Uint8Array ? stored : String(stored)).toString("hex"),
  samples: (property) =>
    plainSamples(...[..."123456"].map((digit) => digit.repeat(fixedDigits(property) ?? 32))),
};

export const isArrayType = (sqlType = ""): boolean => sqlType.endsWith("[]");
export const isSetType = (sqlType = ""): boolean => /^set\b/i.test(sqlType);

/** Undefined where the column's type changes nothing. */
export function valueTypeIn(sqlType: string, type: Typed["type"]): ValueType | undefined {
  if (type === "list") return isArrayType(sqlType) ? array : isSetType(sqlType) ? set : undefined;
  if (type === "Date") return writtenInstant;
  if (type === "bigint") return /unsigned|^bit\b/i.test(sqlType) ? unsigned : undefined;
  const isBinary = /^((var)?binary|blob|bytea|geometry)\b/i.test(sqlType);
  return type === "string" && isBinary ? hexadecimal : undefined;
}
