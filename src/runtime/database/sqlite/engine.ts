/** The part of the `node:sqlite` API that is used. */
export interface SqliteDatabase {
  readonly isTransaction: boolean;
  exec(sql: string): void;
  prepare(sql: string): SqliteStatement;
  function(
    name: string,
    options: { deterministic: boolean },
    body: (...args: never[]) => unknown,
  ): void;
  close(): void;
}

export interface SqliteStatement {
  all(...parameters: unknown[]): unknown[][];
  iterate(...parameters: unknown[]): Iterator<unknown[]>;
  run(...parameters: unknown[]): { changes: number | bigint; lastInsertRowid: number | bigint };
  columns(): { name: string }[];
  setReturnArrays(enabled: boolean): void;
  setReadBigInts(enabled: boolean): void;
}

export const MAX_WAIT_FOR_LOCK = 5000;

type Opener = new (path: string, options: { readOnly: boolean }) => SqliteDatabase;

/** Node's own SQLite where it has all that is needed, and otherwise the same API from a package. */
export async function loadSqlite(): Promise<Opener> {
  const [major = 0] = process.versions.node.split(".").map(Number);
  const builtIn = major >= 24 ? process.getBuiltinModule("node:sqlite") : undefined;
  const { DatabaseSync } = (builtIn ?? (await import("@photostructure/sqlite"))) as {
    DatabaseSync: unknown;
  };
  return DatabaseSync as Opener;
}
