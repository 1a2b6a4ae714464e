import { CompiledQuery, type Kysely } from "kysely";
import { readingAhead } from "../batches.js";
import type { Row } from "../dialect.js";

/** The cursor lasts as long as its transaction, so a pooler keeps it on one session. */
export async function* cursorOver(
  kysely: Kysely<unknown>,
  query: CompiledQuery,
  size: number,
): AsyncGenerator<Row[]> {
  const transaction = await kysely.startTransaction().execute();
  const run = async (sql: string, parameters: unknown[] = []): Promise<Row[]> =>
    (await transaction.executeQuery<Row>(CompiledQuery.raw(sql, parameters))).rows;
  try {
    // The planner would otherwise suppose that only the first rows are wanted.
    await run("set local cursor_tuple_fraction = 1");
    await run(`declare batches no scroll cursor for ${query.sql}`, [...query.parameters]);
    // Left in the driver's result, the rows would outlive each minor garbage collection.
    yield* readingAhead(async () => (await run(`fetch ${size} from batches`)).splice(0), size);
  } finally {
    await transaction.rollback().execute();
  }
}
