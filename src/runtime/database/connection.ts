import { sql, type Kysely, type QueryResult } from "kysely";
import { Key } from "../support/context.js";
import type { Database, Dialect, Row, Sql } from "./dialect.js";

export interface Transaction {
  kysely: Kysely<unknown>;
  parent?: Transaction;
  depth: number;
  open: boolean;
  isRolledBack: boolean;
  /** Savepoints are a stack, so transactions nested side by side take turns. */
  turn: Promise<unknown>;
  /** Puts records in memory back as they were, if the transaction is rolled back. */
  undo: (() => void)[];
}

export const DATABASE = new Key<Database>(
  "The database is not open: the application has not started.",
);
const TRANSACTION = new Key<Transaction>();

export function currentDatabase(): Database {
  return DATABASE.get();
}

export function dialect(): Dialect {
  return currentDatabase().dialect;
}

function openTransaction(): Transaction | undefined {
  let transaction = TRANSACTION.find();
  // Work that was started in a transaction but not awaited may outlive it.
  while (transaction && !transaction.open) {
    if (transaction.isRolledBack)
      throw new Error("This work was started in a transaction that has been rolled back.");
    transaction = transaction.parent;
  }
  return transaction;
}

/** Kysely, inside the current transaction if there is one. */
export function currentKysely(): Kysely<unknown> {
  return openTransaction()?.kysely ?? currentDatabase().kysely;
}

export function execute(query: Sql): Promise<QueryResult<Row>> {
  return query.execute(currentKysely());
}

export function onRollback(undo: () => void): void {
  openTransaction()?.undo.push(undo);
}

/**
 * Runs `work` so that all of its writes are kept, or none if it throws. A nested call that throws
 * undoes only its own writes.
 *
 * @example
 * await withTransaction(async () => {
 *   await club.save();
 *   await race.save();
 * });
 */
export async function withTransaction<Result>(
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const parent = openTransaction();
  const undo: Transaction["undo"] = [];
  const run = async (kysely: Kysely<unknown>): Promise<Result> => {
    const depth = parent ? parent.depth + 1 : 0;
    const transaction = {
      kysely,
      parent,
      depth,
      open: true,
      isRolledBack: false,
      turn: Promise.resolve(),
      undo,
    };
    try {
      return await TRANSACTION.with(transaction, work);
    } catch (error) {
      transaction.isRolledBack = true;
      throw error;
    } finally {
      transaction.open = false;
      await transaction.turn;
    }
  };
  try {
    if (!parent) return await currentDatabase().kysely.transaction().execute(run);
    const nested = parent.turn.then(() => inSavepoint(parent, run));
    parent.turn = nested.catch(() => undefined);
    const result = await nested;
    for (const step of undo) parent.undo.push(step);
    return result;
  } catch (error) {
    for (const step of undo.reverse()) step();
    throw error;
  }
}

async function inSavepoint<Result>(
  { kysely, depth }: Transaction,
  run: (kysely: Kysely<unknown>) => Promise<Result>,
): Promise<Result> {
  const name = sql.id(`level_${depth}`);
  await sql`savepoint ${name}`.execute(kysely);
  try {
    return await run(kysely);
  } catch (error) {
    await sql`rollback to savepoint ${name}`.execute(kysely);
    throw error;
  } finally {
    await sql`release savepoint ${name}`.execute(kysely);
  }
}
