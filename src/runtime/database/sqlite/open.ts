import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import {
  Kysely,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type Dialect,
} from "kysely";
import { messageOf, UserError } from "../../../model/diagnostics.js";
import type { Database, OpenOptions } from "../dialect.js";
import { SqliteDdl } from "./ddl.js";
import { addFunctions, sqliteDialect } from "./dialect.js";
import { SqliteDriver, type SqliteDatabase } from "./driver.js";

type Opener = new (path: string, options: { readOnly: boolean }) => SqliteDatabase;

/** Node's own SQLite where it has all that is needed, and otherwise the same API from a package. */
async function loadSqlite(): Promise<Opener> {
  const [major = 0] = process.versions.node.split(".").map(Number);
  const builtIn = major >= 24 ? process.getBuiltinModule("node:sqlite") : undefined;
  const { DatabaseSync } = (builtIn ?? (await import("@photostructure/sqlite"))) as {
    DatabaseSync: unknown;
  };
  return DatabaseSync as Opener;
}

export async function openSqlite(
  path: string,
  { readOnly = false, log }: OpenOptions,
): Promise<Database> {
  const DatabaseSync = await loadSqlite();
  try {
    if (path !== ":memory:" && !readOnly) mkdirSync(dirname(path), { recursive: true });
    const database = new DatabaseSync(path, { readOnly });
    database.exec("pragma busy_timeout = 5000; pragma foreign_keys = on");
    database.exec(readOnly ? "select count(*) from sqlite_master" : "pragma journal_mode = wal");
    addFunctions(database);
    const driver = new SqliteDriver(database);
    return {
      kysely: new Kysely({ dialect: kyselyDialect(driver), log }),
      stamp: () => driver.stamp(),
      dialect: sqliteDialect,
      ddl: new SqliteDdl(),
    };
  } catch (error) {
    throw new UserError([
      { location: { file: path }, message: `cannot open the database: ${messageOf(error)}` },
    ]);
  }
}

function kyselyDialect(driver: SqliteDriver): Dialect {
  return {
    createAdapter: () => new SqliteAdapter(),
    createDriver: () => driver,
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  };
}
