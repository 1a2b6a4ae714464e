import { Key } from "../support/context.js";
import { memoize } from "../support/memoize.js";
import { currentDatabase, isInTransaction } from "./connection.js";
import type { Database } from "./dialect.js";
import { MAX_WAIT_FOR_TURN, Turns } from "./turns.js";

// Work that may take long gets only a share of the connections, so that some are left for the rest.

const MAX_CURSORS = 2;
const LISTS_SHARE = 0.6;

const cursors = new WeakMap<Database, Turns>();
const lists = new WeakMap<Database, Turns>();
const HAS_TURN = new Key<true>();

/** For work that holds a cursor. It needs a second connection too, so a small pool allows one. */
export function inCursorsTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (isInTransaction()) return work();
  const turns = ({ poolSize = Infinity }: Database): Turns =>
    new Turns(poolSize < 5 * MAX_CURSORS ? 1 : MAX_CURSORS);
  return memoize(cursors, currentDatabase(), turns).during(work);
}

/** For a search, sort or count of a whole table. SQLite has no pool, and shares out its threads itself. */
export function inListsTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const database = currentDatabase();
  const { poolSize } = database;
  // Whoever has a connection or a turn already must not wait for those who may be waiting for it.
  if (!poolSize || HAS_TURN.find() || isInTransaction()) return work();
  const turns = (): Turns => new Turns(Math.floor(poolSize * LISTS_SHARE), MAX_WAIT_FOR_TURN);
  return memoize(lists, database, turns).during(() => HAS_TURN.with(true, work));
}
