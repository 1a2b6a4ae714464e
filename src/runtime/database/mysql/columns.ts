import type { LiveColumn } from "../../../model/live-schema.js";
import { DECIMAL_FRACTION_DIGITS } from "../../../model/value-types/numbers.js";
import type { ColumnType } from "../../../model/value-types/value-type.js";
import { applyDefault, quotedTexts } from "../catalogs.js";

export type ColumnRow = Record<"owner" | "name" | "declared" | "optional" | "extra", string> & {
  initial: string | null;
};

const TYPES: [RegExp, ColumnType][] = [
  [/^(tinyint|bit)\(1\)/, "boolean"],
  [/^(bigint|int.*unsigned)/, "bigint"],
  [/^(tinyint|smallint|mediumint|int|year)/, "integer"],
  [/^(varchar|char|enum|uuid)/, "varchar"],
  [/^\w*text/, "text"],
  [/^(double|float)/, "double"],
  [/^decimal/, "decimal"],
  [/^(datetime|timestamp)/, "instant"],
  [/^date/, "date"],
  [/^time/, "time"],
  [/^json/, "json"],
  [/^\w*(blob|binary)/, "blob"],
];

const SPATIAL = /^(geom|point|linestring|polygon|multi)/;
/** As long as a UUID or a digest. */
const MAX_HEXADECIMAL_BYTES = 64;

/** What a property has to know of a type that we would not have declared. */
function particulars(declared: string, size: number): Partial<LiveColumn> {
  if (/^bigint.*unsigned/.test(declared)) return { sqlType: "bigint unsigned" };
  if (declared.startsWith("bit") && size > 1)
    return size < 32 ? { type: "integer" } : { type: "bigint", sqlType: declared };
  if (declared.startsWith("set("))
    return { sqlType: declared, hasItems: true, items: quotedTexts(declared, true) };
  if (SPATIAL.test(declared)) return { sqlType: "geometry", isOpaque: true };
  const isShortBinary = declared.startsWith("binary") && size <= MAX_HEXADECIMAL_BYTES;
  return isShortBinary || declared.startsWith("inet") ? { sqlType: declared } : {};
}

export function toColumn(
  { name, declared, optional, extra, initial }: ColumnRow,
  isMariaDb: boolean,
): LiveColumn {
  const type = TYPES.find(([pattern]) => pattern.test(declared))?.[1];
  const values = declared.startsWith("enum") ? quotedTexts(declared, true) : undefined;
  const [, size, scale = "0"] = /^\w+\((\d+)(?:,(\d+))?\)/.exec(declared) ?? [];
  const column: LiveColumn = {
    name,
    declared,
    type: type ?? "text",
    isForeign: !type,
    length: type === "varchar" ? Number(size ?? (values ? 255 : 36)) : undefined,
    scale:
      type === "decimal" && Number(scale) < DECIMAL_FRACTION_DIGITS ? Number(scale) : undefined,
    nullable: optional === "YES",
    autoIncrement: /auto_increment/i.test(extra),
    isGenerated: /(virtual|stored) generated/i.test(extra),
    values,
    ...particulars(declared, Number(size)),
  };
  // MySQL gives a default as its value, and MariaDB as SQL.
  const isValue =
    !isMariaDb &&
    initial !== null &&
    !/default_generated/i.test(extra) &&
    !declared.startsWith("bit");
  if (isValue) column.default = initial;
  else applyDefault(column, initial, true);
  return column;
}
