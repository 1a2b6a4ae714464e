import { setTimeout as sleep } from "node:timers/promises";
import type { DatabaseConnection, Driver, CompiledQuery, QueryResult } from "kysely";
import { MAX_WAIT_FOR_LOCK, type SqliteDatabase } from "./engine.js";
import { Statements } from "./statements.js";
import { toParameter, toRow } from "./values.js";

export type { SqliteDatabase };

const MAX_PAUSE = 25;

export const isLocked = (error: unknown): boolean =>
  error instanceof Error && error.message === "database is locked";

/** Kysely's driver for one SQLite connection, which requests and transactions hold in turn. */
export class SqliteDriver implements Driver, DatabaseConnection {
  private readonly statements: Statements;
  private readonly waiting: (() => void)[] = [];
  private busy = false;
  private writes = 0;
  private checksForeignKeys = true;

  constructor(private readonly database: SqliteDatabase) {
    this.statements = new Statements(database);
  }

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
  canLend(): boolean {
    if (!this.busy || this.database.isTransaction) return false;
    return this.checksForeignKeys;
  }

  private run<Result>({ sql, parameters }: CompiledQuery): QueryResult<Result> {
    const { statement, reads, columns } = this.statements.prepare(sql);
    const values = parameters.map(toParameter);
    if (!sql.startsWith("select ")) this.writes += 1;
    if (sql.startsWith("pragma foreign_keys = ")) this.checksForeignKeys = sql.endsWith("on");
    if (reads) {
      const [rows, names] = [statement.all(...values), columns()];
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
      return `${this.writes} ${String(this.statements.prepare("pragma data_version").statement.all())}`;
    } catch (error) {
      if (isLocked(error)) return undefined;
      throw error;
    }
  }
}
