import type { Column, ForeignKey, Index, Table } from "../../../model/schema.js";
import type { ColumnType } from "../../../model/value-types/value-type.js";

/**
 * Each type has a name of its own, by which a changed field is recognised. A name that contains
 * "text" stops SQLite from turning the value into a floating-point number.
 */
export const SQLITE_TYPES: Record<ColumnType, string> = {
  varchar: "varchar",
  text: "text",
  integer: "integer",
  bigint: "bigint",
  double: "double",
  decimal: "decimal_text",
  boolean: "boolean",
  instant: "datetime",
  date: "date",
  time: "time",
  json: "json_text",
  blob: "blob",
};

export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteAll(names: string[]): string {
  return names.map(quote).join(", ");
}

export function columnType(table: Table, { name, type, length }: Column): string {
  if (table.autoIncrement && table.primaryKey[0] === name) return "integer";
  return SQLITE_TYPES[type] + (length ? `(${length})` : "");
}

function columnDefinition(table: Table, column: Column): string {
  // Without autoincrement, a new row could take the id, and so the links, of a deleted one.
  const isId = table.autoIncrement && table.primaryKey[0] === column.name;
  const rule = isId ? " primary key autoincrement" : column.nullable ? "" : " not null";
  return `${quote(column.name)} ${columnType(table, column)}${rule}`;
}

function foreignKeyDefinition({ columns, table, references, cascade }: ForeignKey): string {
  const action = cascade ? " on delete cascade" : "";
  return `foreign key (${quoteAll(columns)}) references ${quote(table)} (${quoteAll(references)})${action}`;
}

/** The part of `create table` in brackets. `kept` defines columns that the model no longer has. */
export function tableBody(table: Table, kept: string[] = []): string {
  const hasOwnKey = !table.autoIncrement && table.primaryKey.length > 0;
  const parts = [
    ...table.columns.map((column) => columnDefinition(table, column)),
    ...kept,
    ...(hasOwnKey ? [`primary key (${quoteAll(table.primaryKey)})`] : []),
    ...table.foreignKeys.map(foreignKeyDefinition),
  ];
  return `(\n  ${parts.join(",\n  ")}\n)`;
}

export function createIndex(table: Table, { name, columns, unique }: Index): string {
  const kind = unique ? "UNIQUE INDEX" : "INDEX";
  return `CREATE ${kind} ${quote(name)} on ${quote(table.name)} (${quoteAll(columns)})`;
}
