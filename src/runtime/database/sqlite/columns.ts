import type { LiveColumn } from "../../../model/live-schema.js";
import type { ColumnType } from "../../../model/value-types/value-type.js";
import { applyDefault } from "../catalogs.js";

export type ColumnRow = Record<"name" | "type", string> & {
  notnull: number;
  dflt_value: string | null;
  pk: number;
  hidden: number;
};

/** The first that matches a declared type, which in SQLite can be any words at all. */
const TYPES: [RegExp, ColumnType][] = [
  [/^(bool|bit\b|tinyint\(1\))/, "boolean"],
  [/^(datetime|timestamp)/, "instant"],
  [/^date/, "date"],
  [/^time/, "time"],
  [/^json/, "json"],
  [/^(decimal|numeric|money)/, "decimal"],
  [/big ?int|int8/, "bigint"],
  [/int/, "integer"],
  [/char.*\(|^varchar$|^uuid/, "varchar"],
  [/char|clob|text|string/, "text"],
  [/real|floa|doub/, "double"],
  [/blob|binary/, "blob"],
];

/**
 * Whether a column that was made elsewhere turns numerals into floating-point numbers. Versions of
 * SQLite spell those differently, so an index must not hold their text.
 */
export function holdsFloats(column?: Partial<LiveColumn>): boolean {
  return column?.declared !== undefined && !/char|clob|text/.test(column.declared);
}

export function toColumn(row: ColumnRow, isRowId: boolean): LiveColumn {
  const declared = row.type.toLowerCase();
  const type = isRowId ? "bigint" : TYPES.find(([pattern]) => pattern.test(declared))?.[1];
  const [, size, scale] = /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(declared) ?? [];
  const column: LiveColumn = {
    name: row.name,
    declared,
    type: type ?? "text",
    isForeign: !type,
    isLoose: !isRowId,
    length: type === "varchar" ? Number(size ?? 255) : undefined,
    scale: type === "decimal" && size ? Number(scale ?? 0) : undefined,
    nullable: !row.notnull && !row.pk,
    autoIncrement: isRowId,
    isGenerated: row.hidden > 1,
  };
  applyDefault(column, row.dflt_value);
  return column;
}
