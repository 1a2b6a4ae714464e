import { CompiledQuery, Kysely, MysqlDialect, sql, type MysqlPool } from "kysely";
import mysql from "mysql2";
import type { Database, OpenOptions } from "../dialect.js";
import { MysqlDdl } from "./ddl.js";
import { mysqlDialect } from "./dialect.js";
import { typeCast } from "./values.js";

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
