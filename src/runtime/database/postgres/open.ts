import { CompiledQuery, Kysely, PostgresDialect, sql } from "kysely";
import pg from "pg";
import { codeOf } from "../../../model/diagnostics.js";
import type { Database, Dialect, OpenOptions, Sql } from "../dialect.js";
import { PostgresDdl } from "./ddl.js";

const asWritten = (text: string): string => text;
const toInstant = (text: string): string =>
  new Date(`${text.replace(" ", "T").replace(/\+00$/, "")}Z`).toJSON();

/** By type id: values are read in the forms that SQLite gives. */
const PARSERS: Partial<Record<number, (text: string) => unknown>> = {
  16: (text) => Number(text === "t"),
  20: (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)),
  114: asWritten,
  1082: asWritten,
  1114: toInstant,
  1184: toInstant,
  3802: asWritten,
};

const VIOLATIONS: Partial<Record<string, ReturnType<Dialect["violationIn"]>>> = {
  23505: "unique",
  23503: "foreignKey",
  23001: "foreignKey",
  23514: "check",
  // A value too long, too large or malformed for a column that was not made here.
  22001: "check",
  22003: "check",
  "22P02": "check",
  "22P05": "check",
};

function dialectFor(collation: string): Dialect {
  const upper = (text: Sql): Sql => sql`upper(${text} collate ${sql.id(collation)}) collate "C"`;
  return {
    foldCase: (text) => upper(sql`normalize(${text}::text, NFC)`),
    textOrder: (text) =>
      upper(sql`regexp_replace(normalize(${text}::text, NFD), '[\\u0300-\\u036f]', '', 'g')`),
    decimalOrder: (decimal) => sql`cast(${decimal} as numeric)`,
    like: (text, pattern) => sql`(${text})::text like ${pattern}`,
    matches: (text, pattern) => sql`${text} ~ ${pattern}`,
    listContains: (list, item) => sql`jsonb_exists(${list}::jsonb, ${item})`,
    listLength: (list) => sql`json_array_length(${list}::json)`,
    gatherList: (value, order) => sql`json_agg(${value}${order ? sql` order by ${order}` : sql``})`,
    gatherMap: (key, value) => sql`json_object_agg(${key}, ${value})`,
    nulls: { asc: " nulls first", desc: " nulls last" },
    emptyRow: "default values",
    onConflict: (key) => `on conflict (${key}) do update set`,
    needsReturning: true,
    violationIn: (error) => VIOLATIONS[String(codeOf(error))],
    isMismatch: (error) => ["22003", "22P02"].includes(String(codeOf(error))),
  };
}

export async function openServer(url: string, { readOnly, log }: OpenOptions): Promise<Database> {
  // A column with no zone then gets UTC, which is how it is read.
  pg.defaults.parseInputDatesAsUTC = true;
  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    types: {
      getTypeParser: (id: number) => PARSERS[id] ?? pg.types.getTypeParser(id),
    } as pg.CustomTypesConfig,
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
      dialect: dialectFor(rows.length > 0 ? "und-x-icu" : "default"),
      ddl: new PostgresDdl(),
    };
  } catch (error) {
    await kysely.destroy();
    throw error;
  }
}
