import { NOW, type ColumnSpec } from "./schema.js";
import type { ValueTypeName } from "./types.js";
import {
  INVALID,
  parseText,
  toStored,
  VALUE_TYPES,
  valueType,
  type StoredValue,
  type Typed,
} from "./value-types/index.js";

// The values of a column, where only the column is known and not the property behind it.

export function typedOf({ type, scale }: ColumnSpec): Typed {
  const names = Object.keys(VALUE_TYPES) as ValueTypeName[];
  return {
    type: names.find((name) => VALUE_TYPES[name].column === type) ?? "string",
    constraints: { scale },
  };
}

const isTextual = ({ type }: ColumnSpec): boolean => type === "varchar" || type === "text";

/** The stored form of a value given as text, or `INVALID` if the column cannot hold all of it. */
export function storedFromText(text: string, spec: ColumnSpec): StoredValue | typeof INVALID {
  const typed = typedOf(spec);
  const { type, length = Infinity, scale, values } = spec;
  if (type === "instant" && text === NOW) return new Date();
  // An instant with no zone is UTC, wherever the command runs.
  const value = type === "instant" ? VALUE_TYPES.Date.parse(text, typed) : parseText(text, typed);
  if (value === INVALID) return INVALID;
  const stored = toStored(value, typed);
  const hasMorePlaces = scale !== undefined && (String(stored).split(".")[1]?.length ?? 0) > scale;
  return hasMorePlaces || [...text].length > length || values?.includes(text) === false
    ? INVALID
    : stored;
}

/** A stored value in another type, or `INVALID` if some of it would be lost. */
export function convertStored(
  stored: StoredValue,
  from: ColumnSpec,
  to: ColumnSpec,
): StoredValue | typeof INVALID {
  if (stored === null) return null;
  if (from.type === "blob" || to.type === "blob") return from.type === to.type ? stored : INVALID;
  const typed = typedOf(from);
  const json = valueType(typed).toJson(valueType(typed).fromStored(stored, typed), typed);
  if (to.type === "json") {
    const written = isTextual(from) ? storedFromText(String(json), to) : INVALID;
    return written === INVALID ? JSON.stringify(json) : written;
  }
  if (Array.isArray(json) && (from.type === "list" || to.type === "list")) {
    return json.every((item) => typeof item === "string")
      ? storedFromText(json.join("\n"), to)
      : INVALID;
  }
  const text =
    typeof json === "object"
      ? JSON.stringify(json)
      : String(typeof json === "boolean" && !isTextual(to) ? Number(json) : json);
  const converted = storedFromText(
    to.type === "date" ? text.replace(/T00:00:00\.000Z$/, "") : text,
    to,
  );
  const losesDigits =
    to.type === "double" && converted !== INVALID && !isSameNumber(String(converted), text);
  return losesDigits || (to.type === "instant" && text === NOW) ? INVALID : converted;
}

function isSameNumber(a: string, b: string): boolean {
  const plain = { type: "Decimal", constraints: {} } as const;
  return parseText(a, plain) === parseText(b, plain);
}

/** Whether every value of one column is, as it is stored, a value of the other. */
export function holdsAllOf(to: ColumnSpec, from: ColumnSpec): boolean {
  if (to.values) return from.values?.every((value) => to.values?.includes(value)) ?? false;
  if (isTextual(from) && isTextual(to)) return (to.length ?? Infinity) >= (from.length ?? Infinity);
  if (from.type === "decimal" && to.type === "decimal")
    return (to.scale ?? Infinity) >= (from.scale ?? Infinity);
  return from.type === to.type || (from.type === "integer" && to.type === "bigint");
}

/** One spelling for each column, so that two can be compared. */
export function describeSpec(spec: ColumnSpec): string {
  const { type, length, scale, nullable, values } = spec;
  const initial = spec.default === undefined ? INVALID : storedFromText(spec.default, spec);
  return [
    type + ((length ?? scale) === undefined ? "" : `(${length ?? scale})`),
    values && `in (${values.join(", ")})`,
    !nullable && "not null",
    initial !== INVALID &&
      `default ${initial instanceof Date ? initial.toISOString() : String(initial)}`,
  ]
    .filter(Boolean)
    .join(" ");
}
