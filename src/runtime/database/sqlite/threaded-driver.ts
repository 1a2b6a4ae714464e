import { CompiledQuery, type DatabaseConnection, type Driver, type QueryResult } from "kysely";
import type { Row } from "../dialect.js";
import type { SqliteDriver } from "./driver.js";
import type { Effort, EffortGauge } from "./effort.js";
import type { Readers } from "./readers.js";

const CHECKPOINT = CompiledQuery.raw("pragma wal_checkpoint(truncate)");

/** One use of the main connection, which it lets go of while a thread reads for it. */
class Lease implements DatabaseConnection {
  private held?: Promise<unknown>;

  constructor(private readonly driver: ThreadedDriver) {}

  hold(): Promise<unknown> {
    return (this.held ??= this.driver.main.acquireConnection());
  }

  async letGo(): Promise<void> {
    const { held } = this;
    this.held = undefined;
    if (held) await held.then(() => this.driver.main.releaseConnection());
  }

  async executeQuery<Result>(query: CompiledQuery): Promise<QueryResult<Result>> {
    const { main, gauge, readers } = this.driver;
    await this.hold();
    const effort = this.driver.effortOf(query);
    if (effort !== "quick") {
      await this.letGo();
      const rows = await readers.read(query, effort);
      if (rows) return { rows: rows as Result[] };
      await this.hold();
    }
    const result = await main.executeQuery<Result>(query);
    gauge.noteStatement(query, result);
    return result;
  }

  async *streamQuery<Result>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Result>> {
    yield this.executeQuery<Result>(query);
  }
}

/** Kysely's driver for a database file: a read that may be slow goes to a thread, all else to `main`. */
export class ThreadedDriver implements Driver {
  constructor(
    readonly main: SqliteDriver,
    readonly gauge: EffortGauge,
    readonly readers: Readers,
  ) {}

  /** Another connection would not see what a transaction has written. */
  effortOf(query: CompiledQuery): Effort {
    return this.readers.canStart && this.main.canLend() ? this.gauge.effortOf(query) : "quick";
  }

  async cursor(query: CompiledQuery, size: number): Promise<AsyncIterable<Row[]> | undefined> {
    const isQuick = !this.readers.canStart || this.gauge.effortOf(query) === "quick";
    return isQuick ? undefined : this.readers.cursor(query, size);
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<Lease> {
    const lease = new Lease(this);
    await lease.hold();
    return lease;
  }

  releaseConnection(lease: Lease): Promise<void> {
    return lease.letGo();
  }

  async beginTransaction(lease: Lease): Promise<void> {
    await lease.hold();
    await this.main.beginTransaction();
  }

  commitTransaction(): Promise<void> {
    return this.main.commitTransaction();
  }

  rollbackTransaction(): Promise<void> {
    return this.main.rollbackTransaction();
  }

  async destroy(): Promise<void> {
    await this.readers.close();
    // On closing, the SQLite package would leave the latest writes in the log, beside the file.
    await this.main.executeQuery(CHECKPOINT).catch(() => undefined);
    await this.main.destroy();
  }
}
