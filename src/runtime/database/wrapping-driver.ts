import type { DatabaseConnection, Driver } from "kysely";

/** The base of a driver that wraps another's connections. It passes on what needs no change. */
export abstract class WrappingDriver {
  readonly savepoint: Driver["savepoint"];
  readonly rollbackToSavepoint: Driver["rollbackToSavepoint"];
  readonly releaseSavepoint: Driver["releaseSavepoint"];

  constructor(protected readonly driver: Driver) {
    this.savepoint = driver.savepoint?.bind(driver);
    this.rollbackToSavepoint = driver.rollbackToSavepoint?.bind(driver);
    this.releaseSavepoint = driver.releaseSavepoint?.bind(driver);
  }

  init(): Promise<void> {
    return this.driver.init();
  }

  releaseConnection({ inner }: DatabaseConnection & { inner: DatabaseConnection }): Promise<void> {
    return this.driver.releaseConnection(inner);
  }

  destroy(): Promise<void> {
    return this.driver.destroy();
  }
}
