import { PostgresDialect, sql } from "kysely";
import { messageOf, UserError } from "../../../model/diagnostics.js";
import type { Database, OpenOptions } from "../dialect.js";
import { guardedKysely } from "../guarded-driver.js";
import { connectIn } from "../tls.js";
import type { ServerUrl } from "../url.js";
import { cursorOver } from "./cursor.js";
import { PostgresDdl } from "./ddl.js";
import { postgresDialect } from "./dialect.js";
import { postgresFailures } from "./failures.js";
import { LocalSettingsDriver } from "./local-settings.js";
import { postgresTarget } from "./url.js";
import { types } from "./values.js";
import pg from "pg";

type Settings = Record<string, string>;

/** So that `now()` in a column with no zone is UTC, which is how such a column is read. */
const USUAL: Settings = { timezone: "UTC", datestyle: "ISO" };

interface Session {
  pool: pg.Pool;
  encoding: string;
  hasIcu: boolean;
  /** The wanted settings that do not hold yet. */
  missing: Settings;
}

export async function openServer(
  url: ServerUrl,
  { readOnly, log }: OpenOptions,
): Promise<Database> {
  // A column with no zone then gets UTC, which is how it is read.
  pg.defaults.parseInputDatesAsUTC = true;
  const { pool: config, mode, tls, settings } = postgresTarget(url);
  const { pool, encoding, hasIcu, missing } = await connectIn(mode, (isEncrypted) =>
    openAsking({ ...config, ssl: isEncrypted && { ...tls } }, { ...USUAL, ...settings }),
  );
  const local = readOnly ? { ...missing, transaction_read_only: "on" } : missing;
  const dialect = new PostgresDialect({ pool });
  const plain = dialect.createDriver();
  const driver = Object.keys(local).length > 0 ? new LocalSettingsDriver(plain, local) : plain;
  const kysely = guardedKysely(dialect, postgresFailures, log, driver);
  try {
    // Kysely closes only a pool that it has used, so this also has to run where no schema is named.
    const { rows } = await sql<{ name: string | null }>`select current_schema() as name`.execute(
      kysely,
    );
    if (settings.search_path && !rows[0]?.name) {
      throw new UserError(
        `the database has no schema ${settings.search_path} that this user may use`,
        "Create it, or correct the database URL.",
      );
    }
    return {
      kysely,
      poolSize: pool.options.max,
      cursor: async (query, size) => cursorOver(kysely, query, size),
      dialect: postgresDialect(encoding, hasIcu),
      ddl: new PostgresDdl(hasIcu, encoding),
    };
  } catch (error) {
    await kysely.destroy();
    throw error;
  }
}

/** Settings that are asked for on connecting cost nothing later, but a pooler may refuse or ignore them. */
async function openAsking(config: pg.PoolConfig, wanted: Settings): Promise<Session> {
  const switches = Object.entries(wanted).map(
    ([name, value]) => `-c ${name}=${value.replace(/[\\\s]/g, "\\$&")}`,
  );
  try {
    const options = [config.options ?? [], switches].flat().join(" ");
    return await openPool({ ...config, options }, wanted);
  } catch (error) {
    if (!/startup parameter|options/i.test(messageOf(error))) throw error;
    return openPool(config, wanted);
  }
}

async function openPool(config: pg.PoolConfig, wanted: Settings): Promise<Session> {
  const pool = new pg.Pool({ ...config, types });
  // When the server goes away, queries fail and the pool reconnects; the process has to live on.
  pool.on("error", () => undefined).on("connect", (client) => client.on("error", () => undefined));
  try {
    const { rows } = await pool.query<{ name: string; setting: string; source: string }>(
      `select lower(name) as name, setting, source from pg_settings where lower(name) = any($1)
       union all select 'icu', to_regcollation('"und-x-icu"')::text, ''`,
      [["server_encoding", ...Object.keys(wanted)]],
    );
    const found = new Map(rows.map((row) => [row.name, row]));
    const holds = (name: string, value: string): boolean => {
      const { setting = "", source } = found.get(name) ?? {};
      if (name in USUAL) return setting.replace(/^Etc\/|,.*/g, "") === value;
      // Behind a pooler, the value may be one that another program left in this session alone.
      return setting === value && source === "client";
    };
    return {
      pool,
      encoding: found.get("server_encoding")?.setting ?? "UTF8",
      hasIcu: Boolean(found.get("icu")?.setting),
      missing: Object.fromEntries(Object.entries(wanted).filter((each) => !holds(...each))),
    };
  } catch (error) {
    await pool.end();
    throw error;
  }
}
