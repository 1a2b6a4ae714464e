import type { KeyColumn } from "../../model/types.js";
import { INVALID, valueType, type StoredValue, type Typed } from "../../model/value-types/index.js";
import type { Row } from "../database/dialect.js";
import type { Entity } from "./entity.js";
import type { Id } from "./record.js";

// An id is one number or string. That of a composite key is its parts joined by commas.

function typed({ type }: KeyColumn): Typed {
  return { type, constraints: {} };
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
  if (key.kind === "identity") return Number(stored[0]);
  const parts = key.columns.map((column, index) => {
    const type = valueType(column);
    return type.toJson(
      type.fromStored(stored[index] as NonNullable<StoredValue>, typed(column)),
      typed(column),
    );
  });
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
  const row: Row = {};
  for (const [index, column] of columns.entries()) {
    const value = valueType(column).parse(parts[index], typed(column));
    if (value === INVALID) return undefined;
    row[column.column] = valueType(column).toStored(value, typed(column));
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
