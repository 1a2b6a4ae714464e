import { setTimeout as sleep } from "node:timers/promises";
import type { DatabaseConnection, Driver, CompiledQuery, QueryResult } from "kysely";
import { toParameter, toRow } from "./values.js";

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

interface SqliteStatement {
  all(...parameters: unknown[]): unknown[][];
  run(...parameters: unknown[]): { changes: number | bigint; lastInsertRowid: number | bigint };
  columns(): { name: string }[];
  setReturnArrays(enabled: boolean): void;
  setReadBigInts(enabled: boolean): void;
}

const MAX_CACHED_STATEMENTS = 500;
const MAX_WAIT_FOR_LOCK = 5000;
const MAX_PAUSE = 25;

export const isLocked = (error: unknown): boolean =>
  error instanceof Error && error.message === "database is locked";

interface Prepared {
  statement: SqliteStatement;
  reads: boolean;
  /** Absent where `*` could come to mean other columns. */
  columns?: string[];
}

const namesIn = (statement: SqliteStatement): string[] =>
  statement.columns().map(({ name }) => name);

/** Kysely's driver for one SQLite connection, which requests and transactions hold in turn. */
export class SqliteDriver implements Driver, DatabaseConnection {
  private readonly statements = new Map<string, Prepared>();
  private readonly waiting: (() => void)[] = [];
  private busy = false;
  private writes = 0;
  private checksForeignKeys = true;

  constructor(private readonly database: SqliteDatabase) {}

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    if (this.busy) await new Promise<void>((resume) => this.waiting.push(resume));
    this.busy = true;
    return this;
  }

  async releaseConnection(): Promise<void> {
    const next = this.waiting.shift();
    if (next) next();
    else this.busy = false;
  }

  // Taking the write lock first avoids a deadlock with another process that also read first.
  async beginTransaction(): Promise<void> {
    await this.patiently(() => this.database.exec("begin immediate"));
  }

  async commitTransaction(): Promise<void> {
    await this.patiently(() => this.database.exec("commit"));
  }

  async rollbackTransaction(): Promise<void> {
    // After some faults, such as a full disk, SQLite has already rolled back.
    if (this.database.isTransaction !== false) this.database.exec("rollback");
  }

  async destroy(): Promise<void> {
    this.database.close();
  }

  executeQuery<Result>(query: CompiledQuery): Promise<QueryResult<Result>> {
    return this.patiently(() => this.run<Result>(query));
  }

  /** Waits for another process's lock. SQLite's own way of waiting would stop the whole process. */
  async patiently<Result>(attempt: () => Result): Promise<Result> {
    let deadline: number | undefined;
    for (let pause = 1; ; pause = Math.min(2 * pause, MAX_PAUSE)) {
      try {
        return attempt();
      } catch (error) {
        deadline ??= Date.now() + MAX_WAIT_FOR_LOCK;
        if (!isLocked(error) || Date.now() > deadline) throw error;
      }
      const isLent = this.canLend();
      if (isLent) await this.releaseConnection();
      await sleep(pause);
      if (isLent) await this.acquireConnection();
    }
  }

  /** Others may read while one waits, unless they would land in its transaction or change of schema. */
  private canLend(): boolean {
    if (!this.busy || this.database.isTransaction) return false;
    return this.checksForeignKeys;
  }

  private run<Result>({ sql, parameters }: CompiledQuery): QueryResult<Result> {
    const { statement, reads, columns } = this.prepare(sql);
    const values = parameters.map(toParameter);
    if (!sql.startsWith("select ")) this.writes += 1;
    if (sql.startsWith("pragma foreign_keys = ")) this.checksForeignKeys = sql.endsWith("on");
    if (reads) {
      const [rows, names] = [statement.all(...values), columns ?? namesIn(statement)];
      return { rows: rows.map((row) => toRow(row, names)) as Result[] };
    }
    const { changes, lastInsertRowid } = statement.run(...values);
    return { rows: [], numAffectedRows: BigInt(changes), insertId: BigInt(lastInsertRowid) };
  }

  async *streamQuery<Result>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Result>> {
    yield this.executeQuery<Result>(query);
  }

  /** SQLite's own counter follows the writes of other connections only. */
  stamp(): string | undefined {
    if (this.database.isTransaction) return undefined;
    try {
      return `${this.writes} ${String(this.prepare("pragma data_version").statement.all())}`;
    } catch (error) {
      if (isLocked(error)) return undefined;
      throw error;
    }
  }

  private prepare(sql: string): Prepared {
    let prepared = this.statements.get(sql);
    if (!prepared) {
      const statement = this.database.prepare(sql);
      statement.setReadBigInts(true);
      // Rows come twice as fast as arrays.
      statement.setReturnArrays(true);
      const names = namesIn(statement);
      prepared = {
        statement,
        reads: names.length > 0,
        columns: /^select [^*]*$/.test(sql) ? names : undefined,
      };
      if (this.statements.size >= MAX_CACHED_STATEMENTS) this.statements.clear();
      this.statements.set(sql, prepared);
    }
    return prepared;
  }
}
