import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler, type Dialect } from "kysely";
import { messageOf, Refusal } from "../../../model/diagnostics.js";
import { addFunctions } from "./dialect.js";
import { SqliteDriver, type SqliteDatabase } from "./driver.js";

type Opener = new (path: string) => SqliteDatabase;

/** Node's own SQLite where it has all that is needed, and otherwise the same API from a package. */
export async function loadSqlite(): Promise<Opener> {
  const [major = 0] = process.versions.node.split(".").map(Number);
  const builtIn = major >= 24 ? process.getBuiltinModule("node:sqlite") : undefined;
  const { DatabaseSync } = (builtIn ?? (await import("@photostructure/sqlite"))) as {
    DatabaseSync: unknown;
  };
  return DatabaseSync as Opener;
}

export async function openSqlite(path: string): Promise<SqliteDatabase> {
  const DatabaseSync = await loadSqlite();
  try {
    if (path !== ":memory:") mkdirSync(dirname(path), { recursive: true });
    const database = new DatabaseSync(path);
    database.exec(
      "pragma busy_timeout = 5000; pragma journal_mode = wal; pragma foreign_keys = on",
    );
    addFunctions(database);
    return database;
  } catch (error) {
    throw new Refusal([
      { location: { file: path }, message: `cannot open the database: ${messageOf(error)}` },
    ]);
  }
}

export function kyselyDialect(database: SqliteDatabase): Dialect {
  return {
    createAdapter: () => new SqliteAdapter(),
    createDriver: () => new SqliteDriver(database),
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  };
}
