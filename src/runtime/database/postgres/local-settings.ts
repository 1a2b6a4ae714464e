import {
  CompiledQuery,
  type DatabaseConnection,
  type Driver,
  type QueryResult,
  type TransactionSettings,
} from "kysely";
import pg from "pg";
import { codeOf } from "../../../model/diagnostics.js";
import { WrappingDriver } from "../wrapping-driver.js";

const CANNOT_RUN_IN_TRANSACTION = "25001";

class LocalConnection implements DatabaseConnection {
  isInTransaction = false;

  constructor(
    readonly inner: DatabaseConnection,
    private readonly driver: LocalSettingsDriver,
  ) {}

  async executeQuery<Result>(query: CompiledQuery): Promise<QueryResult<Result>> {
    if (this.isInTransaction) return this.inner.executeQuery(query);
    await this.driver.beginTransaction(this, {});
    try {
      const result = await this.inner.executeQuery<Result>(query);
      await this.driver.commitTransaction(this);
      return result;
    } catch (error) {
      await this.driver.rollbackTransaction(this).catch(() => undefined);
      // Such as `vacuum`.
      if (codeOf(error) === CANNOT_RUN_IN_TRANSACTION && this.driver.canDoWithout)
        return this.inner.executeQuery(query);
      throw error;
    }
  }

  streamQuery<Result>(
    query: CompiledQuery,
    size?: number,
  ): AsyncIterableIterator<QueryResult<Result>> {
    return this.inner.streamQuery(query, size);
  }
}

/**
 * Makes settings hold for each transaction, and gives a lone statement one of its own. A pooler
 * hands a session to other programs between transactions, so nothing may be left in it.
 */
export class LocalSettingsDriver extends WrappingDriver implements Driver {
  /** Whether a statement would still reach the same tables, with the same rights. */
  readonly canDoWithout: boolean;
  private readonly setting: CompiledQuery;

  constructor(driver: Driver, settings: Record<string, string>) {
    super(driver);
    this.canDoWithout = !("search_path" in settings || "transaction_read_only" in settings);
    const calls = Object.entries(settings).map(
      ([name, value]) => `set_config('${name}', ${pg.escapeLiteral(value)}, true)`,
    );
    this.setting = CompiledQuery.raw(`select ${calls.join(", ")}`);
  }

  async acquireConnection(): Promise<LocalConnection> {
    return new LocalConnection(await this.driver.acquireConnection(), this);
  }

  async beginTransaction(
    connection: LocalConnection,
    settings: TransactionSettings,
  ): Promise<void> {
    await this.driver.beginTransaction(connection.inner, settings);
    try {
      await connection.inner.executeQuery(this.setting);
    } catch (error) {
      await this.driver.rollbackTransaction(connection.inner).catch(() => undefined);
      throw error;
    }
    connection.isInTransaction = true;
  }

  commitTransaction(connection: LocalConnection): Promise<void> {
    connection.isInTransaction = false;
    return this.driver.commitTransaction(connection.inner);
  }

  rollbackTransaction(connection: LocalConnection): Promise<void> {
    connection.isInTransaction = false;
    return this.driver.rollbackTransaction(connection.inner);
  }
}
