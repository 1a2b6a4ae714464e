import { sql } from "kysely";
import type { Dialect, Sql } from "../dialect.js";
import { nativeDecimals } from "../sorting.js";
import { caselessColumn } from "./catalog.js";

const VIOLATIONS: Partial<Record<number, "unique" | "foreignKey" | "check">> = {
  1062: "unique",
  1216: "foreignKey",
  1217: "foreignKey",
  1451: "foreignKey",
  1452: "foreignKey",
  // Cascades nested too deep, as MySQL and MariaDB report it.
  3008: "foreignKey",
  1296: "foreignKey",
  3819: "check",
  4025: "check",
  // Null in a column that the class takes to be optional.
  1048: "check",
  // A value too large, malformed, outside the character set or too long for a column that was not made here.
  1264: "check",
  1292: "check",
  1366: "check",
  1406: "check",
  3140: "check",
  3988: "check",
};

export const errnoOf = (error: unknown): number =>
  (error as { errno?: number } | undefined)?.errno ?? 0;
const unicode = (text: Sql): Sql => sql`convert(${text} using utf8mb4)`;
const exact = (text: Sql): Sql => sql`${unicode(text)} collate utf8mb4_bin`;
const textOrder = (text: Sql): Sql => sql`${unicode(text)} collate utf8mb4_general_ci`;

/** A value of any type as JSON text: a list of it alone, without the brackets. */
function asJson(value: Sql): Sql {
  const list = unicode(sql`json_array(${value})`);
  return sql`substring(${list}, 2, char_length(${list}) - 2)`;
}

export const mysqlDialect: Dialect = {
  foldCase: (text) => sql`replace(upper(${exact(text)}), 'ß', 'SS')`,
  equalsIgnoringCase: (text, value) =>
    sql`cast(lower(${exact(text)}) as binary) = cast(lower(${exact(sql`${value}`)}) as binary)`,
  async caselessSearch(db, table, column) {
    const caseless = caselessColumn(column);
    const { rows } = await sql`select 1 from information_schema.columns
      where table_schema = database() and table_name = ${table} and column_name = ${caseless}`.execute(
      db,
    );
    if (rows.length === 0) return undefined;
    return (value) => sql`select ${sql.id(column)} from ${sql.id(table)}
      where ${sql.id(caseless)} = unhex(sha2(lower(${exact(sql`${value}`)}), 256))`;
  },
  textOrder,
  sorting: {
    indexKey: (value, kind) => (kind === "text" ? textOrder(value) : value),
    cutsText: false,
    ...nativeDecimals((value) => sql`cast(${value} as decimal(65, 30))`),
  },
  like: (text, pattern) => sql`${exact(text)} like ${pattern}`,
  matches: (text, pattern) => sql`${exact(text)} regexp ${pattern}`,
  listContains: (list, item) => sql`json_contains(${list}, ${JSON.stringify(item)})`,
  listLength: (list) => sql`json_length(${list})`,
  // MySQL's json_arrayagg takes no order.
  gatherList: (value, order) =>
    sql`concat('[', group_concat(${asJson(value)}${order ? sql` order by ${order}` : sql``}), ']')`,
  gatherMap: (key, value) => sql`json_objectagg(${key}, ${value})`,
  nulls: { asc: "", desc: "" },
  emptyRow: "() values ()",
  onConflict: () => "on duplicate key update",
  needsReturning: false,
  nextInSequence: async () => undefined,
  // A flag is a small number.
  misfitsIn: ({ name, type, declared }) =>
    type === "boolean" && declared.startsWith("tinyint")
      ? sql`${sql.id(name)} not in (0, 1)`
      : undefined,
  violationIn: (error) => VIOLATIONS[errnoOf(error)],
  // Text that the column's character set cannot hold.
  isMismatch: (error) => [1267, 1270, 1271, 3988].includes(errnoOf(error)),
};
