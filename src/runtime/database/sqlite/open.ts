import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import {
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type Dialect,
  type Driver,
} from "kysely";
import { messageOf, UserError } from "../../../model/diagnostics.js";
import type { Database, OpenOptions } from "../dialect.js";
import { guardedKysely, type FailureRules } from "../guarded-driver.js";
import { SqliteDdl } from "./ddl.js";
import { addFunctions, sqliteDialect } from "./dialect.js";
import { isLocked, SqliteDriver } from "./driver.js";
import { EffortGauge } from "./effort.js";
import { loadSqlite, type SqliteDatabase } from "./engine.js";
import { Readers } from "./readers.js";
import { ThreadedDriver } from "./threaded-driver.js";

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
    const threaded =
      !readOnly && hasWriteAheadLog(database)
        ? new ThreadedDriver(driver, new EffortGauge(database), new Readers(path))
        : undefined;
    return {
      kysely: guardedKysely(kyselyDialect(threaded ?? driver), failureRules(database), log),
      async cursor(query, size) {
        const batches = await threaded?.cursor(query, size);
        if (batches) log?.({ level: "query", query, queryDurationMillis: 0 });
        return batches;
      },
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

/** Without one, as in memory, a second connection could not read beside the first. */
function hasWriteAheadLog(database: SqliteDatabase): boolean {
  return (
    database.prepare("select 1 from pragma_journal_mode where journal_mode = 'wal'").all().length >
    0
  );
}

function failureRules(database: SqliteDatabase): FailureRules {
  return {
    troubleOf: (error) => (isLocked(error) ? "unavailable" : undefined),
    // As after a full disk, or a trigger's `raise(rollback)`.
    endsTransaction: () => !database.isTransaction,
  };
}

function kyselyDialect(driver: Driver): Dialect {
  return {
    createAdapter: () => new SqliteAdapter(),
    createDriver: () => driver,
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  };
}
