import { CompiledQuery, Kysely, PostgresDialect, sql } from "kysely";
import pg from "pg";
import type { Database, OpenOptions } from "../dialect.js";
import { PostgresDdl } from "./ddl.js";
import { postgresDialect } from "./dialect.js";
import { types } from "./values.js";

export async function openServer(url: string, { readOnly, log }: OpenOptions): Promise<Database> {
  // A column with no zone then gets UTC, which is how it is read.
  pg.defaults.parseInputDatesAsUTC = true;
  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    types,
  });
  // When the server goes away, queries fail and the pool reconnects; the process has to live on.
  pool.on("error", () => undefined).on("connect", (client) => client.on("error", () => undefined));
  const settings = `set timezone = 'UTC'; set datestyle = 'ISO'${readOnly ? "; set default_transaction_read_only = on" : ""}`;
  const kysely = new Kysely<unknown>({
    dialect: new PostgresDialect({
      pool,
      onCreateConnection: async (connection) =>
        void (await connection.executeQuery(CompiledQuery.raw(settings))),
    }),
    log,
  });
  try {
    // ICU knows the case of every alphabet, whatever locale the database was made with.
    const { rows } = await sql`select 1 from pg_collation where collname = 'und-x-icu'`.execute(
      kysely,
    );
    return {
      kysely,
      dialect: postgresDialect(rows.length > 0 ? "und-x-icu" : "default"),
      ddl: new PostgresDdl(),
    };
  } catch (error) {
    await kysely.destroy();
    throw error;
  }
}
