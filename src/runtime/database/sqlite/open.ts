import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler, type Dialect } from "kysely";
import { messageOf, UserError } from "../../../model/diagnostics.js";
import type { Database, OpenOptions } from "../dialect.js";
import { guardedKysely, type FailureRules } from "../guarded-driver.js";
import { SqliteDdl } from "./ddl.js";
import { addFunctions, sqliteDialect } from "./dialect.js";
import { isLocked, SqliteDriver, type SqliteDatabase } from "./driver.js";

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
  const [, option] = /\?(\w+)=/.exec(path) ?? [];
  if (option && !existsSync(path)) {
    throw new UserError(
      `the database URL has an option that is not supported: ${option}`,
      "A SQLite URL is only a path, as in sqlite:data/app.db.",
    );
  }
  const DatabaseSync = await loadSqlite();
  try {
    if (path !== ":memory:" && !readOnly) mkdirSync(dirname(path), { recursive: true });
    const database = new DatabaseSync(path, { readOnly });
    const driver = new SqliteDriver(database);
    database.exec("pragma busy_timeout = 0; pragma foreign_keys = on");
    await driver.patiently(() =>
      database.exec(readOnly ? "select count(*) from sqlite_master" : "pragma journal_mode = wal"),
    );
    addFunctions(database);
    return {
      kysely: guardedKysely(kyselyDialect(driver), failureRules(database), log),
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

function failureRules(database: SqliteDatabase): FailureRules {
  return {
    troubleOf: (error) => (isLocked(error) ? "unavailable" : undefined),
    // As after a full disk, or a trigger's `raise(rollback)`.
    endsTransaction: () => !database.isTransaction,
  };
}

function kyselyDialect(driver: SqliteDriver): Dialect {
  return {
    createAdapter: () => new SqliteAdapter(),
    createDriver: () => driver,
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  };
}
