import { setImmediate as giveWay } from "node:timers/promises";
import { currentDatabase, dialect, isInTransaction } from "../../database/connection.js";
import type { Row } from "../../database/dialect.js";
import type { Entity } from "../entity.js";
import { selectionOf, type Query } from "./finders.js";
import { scoped, selectQuery, selectRows, type Selecting } from "./select.js";

/** Few enough to be dealt with in about a millisecond, which is how long other requests wait. */
const ROWS_AT_ONCE = 200;

/** The rows of every match as they were at one moment, a few at a time. Other work runs in between. */
export async function* snapshotOf(entity: Entity, query: Query): AsyncGenerator<Row[]> {
  const whole = { ...query, max: undefined, offset: undefined };
  for await (const rows of batchesOf(entity, (visible) => selectionOf(entity, whole, visible))) {
    yield rows;
    await giveWay();
  }
}

async function* batchesOf(entity: Entity, selecting: Selecting): AsyncGenerator<Row[]> {
  const query = selectQuery(entity, await scoped(entity, selecting));
  // A cursor has a connection of its own, which would not see what a transaction has written.
  const cursor = isInTransaction()
    ? undefined
    : await currentDatabase().cursor(query, ROWS_AT_ONCE);
  let hasBegun = false;
  try {
    for await (const rows of cursor ?? []) {
      hasBegun = true;
      yield rows;
    }
    if (cursor) return;
  } catch (error) {
    // An ordinary query tells a value that no row could have from a fault.
    if (hasBegun || !dialect().isMismatch(error)) throw error;
  }
  const rows = await selectRows(entity, selecting);
  for (let start = 0; start < rows.length; start += ROWS_AT_ONCE)
    yield rows.slice(start, start + ROWS_AT_ONCE);
}
