import { isDeepStrictEqual } from "node:util";
import type { ValueTypeName } from "../types.js";
import { flag, list, oneOf } from "./choices.js";
import { bytes, json } from "./documents.js";
import { withMisfits } from "./misfits.js";
import { decimal, double, int, long } from "./numbers.js";
import { valueTypeIn } from "./sql-types.js";
import { instant, localDate, localTime } from "./temporal.js";
import { longText, shortText } from "./text.js";
import type { INVALID, StoredValue, Typed, ValueType } from "./value-type.js";

export { INVALID, type StoredValue, type Typed } from "./value-type.js";

/** Every field type, by its name in the model. */
export const VALUE_TYPES: Record<ValueTypeName, ValueType> = {
  string: shortText,
  Text: longText,
  Int: withMisfits(int),
  bigint: withMisfits(long),
  number: withMisfits(double),
  Decimal: withMisfits(decimal),
  boolean: withMisfits(flag),
  Date: withMisfits(instant),
  LocalDate: withMisfits(localDate),
  LocalTime: withMisfits(localTime),
  enum: oneOf,
  Json: json,
  Bytes: bytes,
  list: withMisfits(list),
};

/** The types that are written by name. */
export const NAMED_TYPES = (Object.keys(VALUE_TYPES) as ValueTypeName[]).filter(
  (name) => VALUE_TYPES[name].spelling !== "structural",
);

/** Those of them that a domain class imports from the package. */
export const IMPORTED_TYPES = NAMED_TYPES.filter(
  (name) => VALUE_TYPES[name].spelling === "imported",
);

export function valueType({ type, sqlType }: Pick<Typed, "type" | "sqlType">): ValueType {
  return (sqlType ? valueTypeIn(sqlType, type) : undefined) ?? VALUE_TYPES[type];
}

/** Whether a value is one that its column can hold but its type cannot, such as `infinity`. */
export function isMisfit(value: unknown, property: Typed): boolean {
  return valueType(property).isMisfit?.(value) ?? false;
}

export function isText(property: Pick<Typed, "type">): boolean {
  return valueType(property).category === "text";
}

export function isNumeric(property: Pick<Typed, "type">): boolean {
  return valueType(property).category === "number";
}

/** Whether its values can be compared as a whole, by a constraint or in a query. */
export function isScalar(property: Pick<Typed, "type">): boolean {
  return valueType(property).category !== "compound";
}

export function parseText(text: string, property: Typed): unknown | typeof INVALID {
  const type = valueType(property);
  return type.fromText ? type.fromText(text, property) : type.parse(text, property);
}

export function toStored(value: unknown, property: Typed): StoredValue {
  return value == null ? null : valueType(property).toStored(value, property);
}

export function sameStored(a: StoredValue | undefined, b: StoredValue | undefined): boolean {
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime();
  return a === b || (typeof a === "object" && isDeepStrictEqual(a, b));
}
