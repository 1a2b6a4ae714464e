import {
  CompiledQuery,
  Kysely,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
  type TransactionSettings,
} from "kysely";
import { isTentative, noteStatement } from "./connection.js";
import type { OpenOptions } from "./dialect.js";
import { markTrouble, transactionLost, type Trouble } from "./trouble.js";
import { WrappingDriver } from "./wrapping-driver.js";

/** What one kind of database's errors mean for a transaction. */
export interface FailureRules {
  troubleOf(error: unknown): Trouble | undefined;
  /** Whether the transaction is gone, so that later statements would each commit on their own. */
  endsTransaction(error: unknown): boolean;
  /** Set if any error that the server reports halts the transaction until it is rolled back. */
  haltsTransaction?(error: unknown): boolean;
  /** Throws for a statement that must not be sent. */
  check?(query: CompiledQuery): void;
}

/** One use of a connection, from when it is taken from the pool until it is given back. */
class GuardedConnection implements DatabaseConnection {
  isInTransaction = false;
  endedBy: unknown;
  haltedBy: unknown;

  constructor(
    readonly inner: DatabaseConnection,
    private readonly rules: FailureRules,
  ) {}

  async executeQuery<Result>(query: CompiledQuery): Promise<QueryResult<Result>> {
    if (this.endedBy) throw transactionLost(this.endedBy);
    this.rules.check?.(query);
    if (!this.isInTransaction) return this.send(query);
    noteStatement(query);
    if (!this.rules.haltsTransaction || !isTentative(query)) return this.send(query);
    // Here, where no other statement of the transaction can come in between and be undone too.
    await this.send(CompiledQuery.raw("savepoint tentative"));
    try {
      return await this.send(query);
    } catch (error) {
      if (!this.endedBy) await this.send(CompiledQuery.raw("rollback to savepoint tentative"));
      throw error;
    } finally {
      if (!this.endedBy) await this.send(CompiledQuery.raw("release savepoint tentative"));
    }
  }

  async *streamQuery<Result>(
    query: CompiledQuery,
    chunkSize?: number,
  ): AsyncIterableIterator<QueryResult<Result>> {
    if (this.endedBy) throw transactionLost(this.endedBy);
    try {
      yield* this.inner.streamQuery<Result>(query, chunkSize);
    } catch (error) {
      throw this.noted(error);
    }
  }

  noted(error: unknown): unknown {
    if (this.isInTransaction) {
      if (this.rules.endsTransaction(error)) this.endedBy ??= error;
      else if (this.rules.haltsTransaction?.(error)) this.haltedBy ??= error;
    }
    return markTrouble(error, this.rules.troubleOf(error));
  }

  private async send<Result>(query: CompiledQuery): Promise<QueryResult<Result>> {
    try {
      const result = await this.inner.executeQuery<Result>(query);
      // All that a halted transaction accepts is a return to a savepoint.
      this.haltedBy = undefined;
      return result;
    } catch (error) {
      throw this.haltedBy ? transactionLost(this.haltedBy) : this.noted(error);
    }
  }
}

class GuardedDriver extends WrappingDriver implements Driver {
  constructor(
    driver: Driver,
    private readonly rules: FailureRules,
  ) {
    super(driver);
  }

  async acquireConnection(): Promise<GuardedConnection> {
    try {
      return new GuardedConnection(await this.driver.acquireConnection(), this.rules);
    } catch (error) {
      throw markTrouble(error, "unavailable");
    }
  }

  async beginTransaction(
    connection: GuardedConnection,
    settings: TransactionSettings,
  ): Promise<void> {
    try {
      await this.driver.beginTransaction(connection.inner, settings);
    } catch (error) {
      throw connection.noted(error);
    }
    connection.isInTransaction = true;
  }

  async commitTransaction(connection: GuardedConnection): Promise<void> {
    const failure = connection.endedBy ?? connection.haltedBy;
    if (failure) throw transactionLost(failure);
    try {
      await this.driver.commitTransaction(connection.inner);
    } catch (error) {
      throw connection.noted(error);
    }
    // A statement that nobody waited for may have failed just ahead of the commit.
    if (connection.endedBy) throw transactionLost(connection.endedBy);
    connection.isInTransaction = false;
  }

  async rollbackTransaction(connection: GuardedConnection): Promise<void> {
    try {
      await this.driver.rollbackTransaction(connection.inner);
    } catch (error) {
      // A server rolls back when it loses a connection, and the first error says more.
      if (this.rules.troubleOf(error) !== "unavailable") throw error;
    }
    Object.assign(connection, { isInTransaction: false, endedBy: undefined, haltedBy: undefined });
  }
}

/** Kysely, with transactions that cannot go on or commit once the database has given them up. */
export function guardedKysely(
  dialect: Dialect,
  rules: FailureRules,
  log: OpenOptions["log"],
  driver = dialect.createDriver(),
): Kysely<unknown> {
  return new Kysely({
    dialect: {
      createAdapter: () => dialect.createAdapter(),
      createDriver: () => new GuardedDriver(driver, rules),
      createIntrospector: (kysely) => dialect.createIntrospector(kysely),
      createQueryCompiler: () => dialect.createQueryCompiler(),
    },
    log,
  });
}
