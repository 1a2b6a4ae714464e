import type { KeyColumn } from "../../model/types.js";
import { INVALID, valueType, type StoredValue, type Typed } from "../../model/value-types/index.js";
import type { Row } from "../database/dialect.js";
import { ExactInstant } from "../database/exact-instant.js";
import type { Entity } from "./entity.js";
import type { Id } from "./record.js";

// An id is one number or string. That of a composite key is its parts joined by commas.

function typed({ type, sqlType }: KeyColumn): Typed {
  return { type, sqlType, constraints: {} };
}

const hasMicroseconds = (clock: unknown): boolean => /^[\d:]+\.\d{4,}$/.test(String(clock));

/** A time is given as it is stored, since the property's value may have fewer digits. */
function partFromStored(column: KeyColumn, stored: unknown): unknown {
  const isText = typeof stored === "string" || stored instanceof ExactInstant;
  if (column.type === "Date" ? isText : column.type === "LocalTime" && hasMicroseconds(stored))
    return String(stored);
  const type = valueType(column);
  return type.toJson(
    type.fromStored(stored as NonNullable<StoredValue>, typed(column)),
    typed(column),
  );
}

function storedFromPart(column: KeyColumn, part = ""): unknown {
  const type = valueType(column);
  const value = type.parse(part, typed(column));
  if (value === INVALID) {
    const isEndless = column.type.endsWith("Date") && /^-?infinity$/.test(part);
    // Only an unsigned column holds such a number, and SQLite would refuse it as a bigint.
    const isHuge = column.type === "bigint" && /^[1-9]\d{18,19}$/.test(part);
    return isEndless || isHuge ? part : INVALID;
  }
  if (value instanceof Date && value.toISOString() !== part) return new ExactInstant(part);
  if (column.type === "LocalTime" && hasMicroseconds(part)) return part;
  return type.toStored(value, typed(column));
}

export function keyColumnsOf(entity: Entity): string[] {
  return entity.spec.key.columns.map(({ column }) => column);
}

/** The id held in `columns` of a row, which are the key's own or those of a reference to it. */
export function idFromRow(
  entity: Entity,
  row: Row,
  columns = keyColumnsOf(entity),
): Id | undefined {
  const { key } = entity.spec;
  const stored = columns.map((column) => row[column]);
  if (stored.some((value) => value == null)) return undefined;
  if (key.kind === "identity")
    return Number.isSafeInteger(Number(stored[0])) ? Number(stored[0]) : String(stored[0]);
  const parts = key.columns.map((column, index) => partFromStored(column, stored[index]));
  if (parts.length === 1) return typeof parts[0] === "number" ? parts[0] : String(parts[0]);
  return parts.map((part) => String(part).replace(/[%,]/g, encodeURIComponent)).join(",");
}

/** The column values of an id; undefined unless it is spelt exactly as a record's id would be. */
export function keyFromId(entity: Entity, id: unknown): StoredValue[] | undefined {
  if (!["string", "number", "bigint"].includes(typeof id)) return undefined;
  const { columns, kind } = entity.spec.key;
  if (kind === "uuid" && !/^[\da-f-]{32,36}$/i.test(String(id))) return undefined;
  const parts =
    columns.length === 1
      ? [String(id)]
      : String(id)
          .split(",")
          .map((part) => part.replace(/%2[5C]/g, decodeURIComponent));
  if (parts.length !== columns.length) return undefined;
  const row: Row = {};
  for (const [index, column] of columns.entries()) {
    const value = storedFromPart(column, parts[index]);
    if (value === INVALID) return undefined;
    row[column.column] = value;
  }
  if (String(idFromRow(entity, row)) !== String(id)) return undefined;
  return columns.map(({ column }) => row[column] as StoredValue);
}

/** The id in its own type: the `"7"` of a URL becomes 7 where ids are numbers. */
export function normalizeId(entity: Entity, id: Id): Id {
  const key = keyFromId(entity, id);
  return key ? (idFromRow(entity, zip(keyColumnsOf(entity), key)) as Id) : id;
}

export function zip(columns: string[], values: readonly unknown[] | undefined): Row {
  return Object.fromEntries(columns.map((column, index) => [column, values?.[index] ?? null]));
}
