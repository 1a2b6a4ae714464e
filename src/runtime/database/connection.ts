import { sql, type CompiledQuery, type Kysely, type QueryResult } from "kysely";
import { Key } from "../support/context.js";
import type { Database, Dialect, Row, Sql } from "./dialect.js";
import { transactionLost } from "./trouble.js";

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
  /** How many statements of its own, not of nested transactions, may have written. */
  writes: number;
  /** On the outermost: why it cannot commit, whatever was caught. */
  lostTo?: unknown;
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

export function isInTransaction(): boolean {
  return openTransaction() !== undefined;
}

const tentative = new WeakSet<CompiledQuery>();

/** Runs a query whose failure the caller may pass over: it leaves the transaction as it was. */
export function executeTentatively<Result>(
  query: CompiledQuery<Result>,
): Promise<QueryResult<Result>> {
  if (query.parameters.length > 0) tentative.add(query);
  return currentKysely().executeQuery(query);
}

export function isTentative(query: CompiledQuery): boolean {
  return tentative.has(query);
}

const WRITE = /^\s*(insert|update|delete|merge|replace|call|with\b.*\b(insert|update|delete))\b/is;

export function noteStatement(query: CompiledQuery): void {
  const transaction = TRANSACTION.find();
  if (transaction && WRITE.test(query.sql)) transaction.writes += 1;
}

export function onRollback(undo: () => void): void {
  openTransaction()?.undo.push(undo);
}

/** Lets go of the records that this transaction has written: a rollback no longer resets them in memory. */
export function releaseWrittenRecords(): void {
  openTransaction()?.undo.splice(0);
}

/**
 * Runs `work` so that all of its writes are kept, or none if it throws. A nested call that throws
 * undoes only its own writes. After a deadlock or a lost connection it throws and keeps nothing,
 * even if `work` caught the error.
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
    const transaction: Transaction = {
      kysely,
      parent,
      depth,
      open: true,
      isRolledBack: false,
      turn: Promise.resolve(),
      undo,
      writes: 0,
    };
    let result: Result;
    try {
      result = await TRANSACTION.with(transaction, work);
    } catch (error) {
      transaction.isRolledBack = true;
      throw error;
    } finally {
      transaction.open = false;
      await transaction.turn;
    }
    if (transaction.lostTo) throw transactionLost(transaction.lostTo);
    return result;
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

const outermost = (transaction: Transaction): Transaction =>
  transaction.parent ? outermost(transaction.parent) : transaction;

const writesOf = (transaction: Transaction | undefined): number =>
  transaction ? transaction.writes + writesOf(transaction.parent) : 0;

async function inSavepoint<Result>(
  parent: Transaction,
  run: (kysely: Kysely<unknown>) => Promise<Result>,
): Promise<Result> {
  const { kysely, depth } = parent;
  const name = sql.id(`level_${depth}`);
  const release = sql`release savepoint ${name}`;
  const writesBefore = writesOf(parent);
  await sql`savepoint ${name}`.execute(kysely);
  try {
    const result = await run(kysely);
    await release.execute(kysely);
    return result;
  } catch (error) {
    let isUndoneAlone: boolean;
    try {
      await sql`rollback to savepoint ${name}`.execute(kysely);
      // What the transactions around it wrote meanwhile has been undone with it.
      isUndoneAlone = writesOf(parent) === writesBefore;
      await release.execute(kysely);
    } catch {
      isUndoneAlone = false;
    }
    if (!isUndoneAlone) outermost(parent).lostTo ??= error ?? "a nested transaction";
    throw error;
  }
}
