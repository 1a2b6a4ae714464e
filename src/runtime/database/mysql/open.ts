import { CompiledQuery, Kysely, MysqlDialect, sql, type MysqlPool } from "kysely";
import mysql from "mysql2";
import type { Database, Dialect, OpenOptions, Sql } from "../dialect.js";
import { MysqlDdl } from "./ddl.js";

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
  // A value too large, malformed, outside the character set or too long for a column that was not made here.
  1264: "check",
  1292: "check",
  1366: "check",
  1406: "check",
};

const errnoOf = (error: unknown): number => (error as { errno?: number } | undefined)?.errno ?? 0;
const unicode = (text: Sql): Sql => sql`convert(${text} using utf8mb4)`;
const exact = (text: Sql): Sql => sql`${unicode(text)} collate utf8mb4_bin`;

const dialect: Dialect = {
  foldCase: (text) => sql`replace(upper(${exact(text)}), 'ß', 'SS')`,
  textOrder: (text) => sql`${unicode(text)} collate utf8mb4_general_ci`,
  decimalOrder: (decimal) => sql`cast(${decimal} as decimal(65, 30))`,
  like: (text, pattern) => sql`${exact(text)} like ${pattern}`,
  matches: (text, pattern) => sql`${exact(text)} regexp ${pattern}`,
  listContains: (list, item) => sql`json_contains(${list}, ${JSON.stringify(item)})`,
  listLength: (list) => sql`json_length(${list})`,
  gatherList: (value, order) =>
    sql`json_arrayagg(${value}${order ? sql` order by ${order}` : sql``})`,
  gatherMap: (key, value) => sql`json_objectagg(${key}, ${value})`,
  nulls: { asc: "", desc: "" },
  emptyRow: "() values ()",
  onConflict: () => "on duplicate key update",
  needsReturning: false,
  violationIn: (error) => VIOLATIONS[errnoOf(error)],
  // Text that the column's character set cannot hold.
  isMismatch: (error) => [1267, 1270, 1271].includes(errnoOf(error)),
};

/** Values are read in the forms that SQLite gives. */
const typeCast: mysql.TypeCast = (field, next) => {
  if (field.type === "BIT")
    return field.buffer()?.reduce((sum, byte) => sum * 256 + byte, 0) ?? null;
  if (!["LONGLONG", "DATETIME", "TIMESTAMP", "DATE"].includes(field.type)) return next();
  const text = field.string();
  if (text === null || field.type === "LONGLONG")
    return text && (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text));
  // Old databases write a missing date as zeros.
  if (text.startsWith("0000")) return null;
  return field.type === "DATE" ? text : new Date(`${text.replace(" ", "T")}Z`).toJSON();
};

export async function openServer(url: string, { readOnly, log }: OpenOptions): Promise<Database> {
  const pool = mysql.createPool({
    uri: url.replace(/^mariadb/, "mysql"),
    charset: "utf8mb4",
    timezone: "Z",
    jsonStrings: true,
    typeCast,
  });
  const settings = [
    "set time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION,NO_AUTO_VALUE_ON_ZERO'",
    // As in PostgreSQL: each statement sees what others have committed.
    `set session transaction isolation level read committed${readOnly ? ", read only" : ""}`,
  ];
  const kysely = new Kysely<unknown>({
    dialect: new MysqlDialect({
      pool: pool as unknown as MysqlPool,
      async onCreateConnection(connection) {
        for (const setting of settings) await connection.executeQuery(CompiledQuery.raw(setting));
      },
    }),
    log,
  });
  try {
    const { rows } = await sql<{ version: string }>`select version() as version`.execute(kysely);
    return { kysely, dialect, ddl: new MysqlDdl(/mariadb/i.test(rows[0]?.version ?? "")) };
  } catch (error) {
    await kysely.destroy().catch(() => undefined);
    throw error;
  }
}
