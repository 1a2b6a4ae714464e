import { CompiledQuery, MysqlDialect, sql, type MysqlPool } from "kysely";
import mysql from "mysql2";
import type { Database, OpenOptions } from "../dialect.js";
import { guardedKysely } from "../guarded-driver.js";
import { connectIn } from "../tls.js";
import type { ServerUrl } from "../url.js";
import { cursorOver } from "./cursor.js";
import { MysqlDdl } from "./ddl.js";
import { mysqlDialect } from "./dialect.js";
import { mysqlFailures } from "./failures.js";
import { mysqlTarget } from "./url.js";
import { typeCast } from "./values.js";

const SETTINGS = [
  "time_zone = '+00:00'",
  "sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION,NO_AUTO_VALUE_ON_ZERO'",
  "autocommit = 1",
  // Lists are gathered by group_concat, which MySQL would cut at 1,024 bytes.
  "group_concat_max_len = 1073741824",
];

/** Both would stop 1,000 levels down a tree, MariaDB with only a warning. Each reads its own comment. */
const RECURSION =
  "/*!80003 , cte_max_recursion_depth = 1000000 */ /*M! , max_recursive_iterations = 1000000 */";

export function openServer(url: ServerUrl, options: OpenOptions): Promise<Database> {
  const { pool, mode, tls } = mysqlTarget(url);
  return connectIn(mode, (isEncrypted) =>
    openPool({ ...pool, ssl: isEncrypted ? tls : undefined }, options),
  );
}

async function openPool(
  config: mysql.PoolOptions,
  { readOnly, log }: OpenOptions,
): Promise<Database> {
  const pool = mysql.createPool({
    ...config,
    charset: "utf8mb4",
    timezone: "Z",
    jsonStrings: true,
    typeCast,
  });
  const statements = [
    `set ${SETTINGS.join(", ")} ${RECURSION}`,
    // As in PostgreSQL: each statement sees what others have committed.
    `set session transaction isolation level read committed${readOnly ? ", read only" : ""}`,
  ];
  const dialect = new MysqlDialect({
    pool: pool as unknown as MysqlPool,
    async onCreateConnection(connection) {
      for (const statement of statements)
        await connection.executeQuery(CompiledQuery.raw(statement));
    },
  });
  const server = { maxAllowedPacket: Infinity };
  const kysely = guardedKysely(dialect, mysqlFailures(server), log);
  try {
    const { rows } = await sql<{ version: string; packet: number }>`
      select version() as version, @@max_allowed_packet as packet`.execute(kysely);
    server.maxAllowedPacket = Number(rows[0]?.packet ?? Infinity);
    const isMariaDb = /mariadb/i.test(rows[0]?.version ?? "");
    return {
      kysely,
      poolSize: pool.config.connectionLimit,
      async cursor(query, size) {
        log?.({ level: "query", query, queryDurationMillis: 0 });
        return cursorOver(pool, statements, query, size);
      },
      dialect: mysqlDialect,
      ddl: new MysqlDdl(isMariaDb),
    };
  } catch (error) {
    await kysely.destroy().catch(() => undefined);
    throw error;
  }
}
