import type { Row } from "./dialect.js";

/** Asks for each batch while the one before is being used. A short batch is the last. */
export async function* readingAhead(
  fetch: () => Promise<Row[]>,
  size: number,
): AsyncGenerator<Row[]> {
  for (let next: Promise<Row[]> | undefined = fetch(); next;) {
    const rows: Row[] = await next;
    next = rows.length < size ? undefined : fetch();
    // Its failure is met in the next round, or does not matter if there is none.
    next?.catch(() => undefined);
    if (rows.length > 0) yield rows;
  }
}
