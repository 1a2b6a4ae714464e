import type { ValueTypeName } from "../types.js";
import { flag, list, oneOf } from "./choices.js";
import { bytes, json } from "./documents.js";
import { decimal, double, int, long } from "./numbers.js";
import { instant, localDate, localTime } from "./temporal.js";
import { longText, shortText } from "./text.js";
import type { INVALID, StoredValue, Typed, ValueType } from "./value-type.js";

export { INVALID, type StoredValue, type Typed } from "./value-type.js";

/** Every field type, by its name in the model. */
export const VALUE_TYPES: Record<ValueTypeName, ValueType> = {
  string: shortText,
  Text: longText,
  Int: int,
  bigint: long,
  number: double,
  Decimal: decimal,
  boolean: flag,
  Date: instant,
  LocalDate: localDate,
  LocalTime: localTime,
  enum: oneOf,
  Json: json,
  Bytes: bytes,
  list,
};

/** The types that are written by name. */
export const NAMED_TYPES = (Object.keys(VALUE_TYPES) as ValueTypeName[]).filter(
  (name) => VALUE_TYPES[name].spelling !== "structural",
);

/** Those of them that a domain class imports from the package. */
export const IMPORTED_TYPES = NAMED_TYPES.filter(
  (name) => VALUE_TYPES[name].spelling === "imported",
);

export function valueType({ type }: Pick<Typed, "type">): ValueType {
  return VALUE_TYPES[type];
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
  return a instanceof Date && b instanceof Date ? a.getTime() === b.getTime() : a === b;
}
