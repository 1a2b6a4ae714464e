import type { LiveColumn } from "../../../model/live-schema.js";
import type { ColumnType } from "../../../model/value-types/value-type.js";
import { applyDefault } from "../catalogs.js";

export interface ColumnRow {
  table: string;
  kind: string;
  name: string;
  base: string;
  declared: string;
  required: number;
  initial: string | null;
  identity: string;
  generated: string;
  labels: string | null;
}

const TYPES: Partial<Record<string, ColumnType>> = {
  varchar: "varchar",
  bpchar: "varchar",
  uuid: "varchar",
  text: "text",
  citext: "text",
  int2: "integer",
  int4: "integer",
  int8: "bigint",
  float4: "double",
  float8: "double",
  numeric: "decimal",
  bool: "boolean",
  timestamp: "instant",
  timestamptz: "instant",
  date: "date",
  time: "time",
  json: "json",
  jsonb: "json",
  bytea: "blob",
};

/** The arrays whose items can be typed one to a line. */
const LISTS = ["_text", "_varchar", "_citext", "_int2", "_int4", "_int8", "_uuid"];

export function toColumn({
  name,
  base,
  declared,
  required,
  initial,
  identity,
  generated,
  labels,
}: ColumnRow): LiveColumn {
  const [, size, scale] = /\((\d+)(?:,(-?\d+))?\)/.exec(declared) ?? [];
  const values = labels ? namesIn(labels) : undefined;
  const type = values ? "varchar" : base === "varchar" && !size ? "text" : TYPES[base];
  const autoIncrement = identity !== "" || Boolean(initial?.startsWith("nextval("));
  const column: LiveColumn = {
    name,
    declared,
    type: type ?? "text",
    isForeign: !type,
    sqlType: type ? undefined : declared,
    hasItems: LISTS.includes(base) || undefined,
    isOpaque: base === "tsvector" || undefined,
    length: type === "varchar" ? Number(size ?? (base === "uuid" ? 36 : 255)) : undefined,
    scale: type === "decimal" && size ? Math.max(Number(scale ?? 0), 0) : undefined,
    nullable: !required,
    autoIncrement,
    isGenerated: generated !== "",
    values,
  };
  if (!autoIncrement) applyDefault(column, initial);
  return column;
}

/** The catalog queries give each list of names as JSON. */
export function namesIn(json: string): string[] {
  const names: unknown = JSON.parse(json);
  if (Array.isArray(names) && names.every((name) => typeof name === "string")) return names;
  throw new Error(`The catalog gave ${json} in place of a list of names.`);
}
