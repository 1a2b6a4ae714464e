import type { Row } from "../dialect.js";
import { ExactInstant } from "../exact-instant.js";

export function toParameter(value: unknown): unknown {
  if (typeof value === "boolean") return value ? 1n : 0n;
  if (value instanceof Date) return value.toISOString();
  if (value instanceof ExactInstant) return String(value);
  // The SQLite package would round a number this small to zero; the column turns text back into it.
  if (typeof value === "number" && value !== 0 && Math.abs(value) < 1e-15) return String(value);
  // A plain number is bound as a double, which a text column would keep as "1.0".
  return Number.isSafeInteger(value) ? BigInt(value as number) : (value ?? null);
}

/** Whole numbers are read as bigints so that none is rounded, and narrowed where that is safe. */
export function narrowed(value: unknown): unknown {
  return typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function toRow(values: unknown[], columns: string[]): Row {
  const row: Row = {};
  let index = 0;
  for (const name of columns) row[name] = narrowed(values[index++]);
  return row;
}
