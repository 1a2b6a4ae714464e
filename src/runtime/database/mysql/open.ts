import { CompiledQuery, Kysely, MysqlDialect, sql, type MysqlPool } from "kysely";
import mysql from "mysql2";
import type { Database, OpenOptions } from "../dialect.js";
import { MysqlDdl } from "./ddl.js";
import { mysqlDialect } from "./dialect.js";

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
    return {
      kysely,
      dialect: mysqlDialect,
      ddl: new MysqlDdl(/mariadb/i.test(rows[0]?.version ?? "")),
    };
  } catch (error) {
    await kysely.destroy().catch(() => undefined);
    throw error;
  }
}
