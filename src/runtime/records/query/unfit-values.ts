import { CompiledQuery } from "kysely";
import { dialect, executeTentatively } from "../../database/connection.js";
import type { Row } from "../../database/dialect.js";
import { QueryError } from "../errors.js";

// A database that was not made here may refuse a value that its column could not hold, such as an
// id that is too large. No row has such a value.

/** Finding each takes a few more queries. */
const MAX_UNFIT = 100;

/** Where PostgreSQL's numbered parameters are tested for equality: `= $1` and `in ($2, $3)`. */
const EQUALITY = / (?:= |in \()[$\d(), ]+/g;

function withNulls({ sql, parameters }: CompiledQuery, places: Set<number>): CompiledQuery<Row> {
  const values = parameters.map((value, place) => (places.has(place) ? null : value));
  return CompiledQuery.raw(sql, values) as CompiledQuery<Row>;
}

/** A view or formula can fail alike on a stored value, which planning the query does not touch. */
function hasUnfitValue({ sql, parameters }: CompiledQuery): Promise<boolean> {
  return executeTentatively(CompiledQuery.raw(`explain ${sql}`, [...parameters])).then(
    () => false,
    (error: unknown) => dialect().isMismatch(error),
  );
}

/** Which of the parameters at `places` are unfit, found by halving. */
async function unfitAmong(query: CompiledQuery, places: number[]): Promise<Set<number>> {
  const unfit = new Set<number>();
  async function search(suspects: number[]): Promise<void> {
    const others = new Set(places);
    for (const place of suspects) others.delete(place);
    if (!(await hasUnfitValue(withNulls(query, others)))) return;
    if (suspects.length > 1) {
      await search(suspects.slice(0, suspects.length / 2));
      await search(suspects.slice(suspects.length / 2));
    } else for (const place of suspects) unfit.add(place);
    if (unfit.size > MAX_UNFIT)
      throw new QueryError(`More than ${MAX_UNFIT} values in a query do not fit their columns.`);
  }
  await search(places);
  return unfit;
}

/** The rows of a query. An unfit value is sent again as null, which equals nothing either. */
export async function rowsOf(query: CompiledQuery<Row>): Promise<Row[]> {
  try {
    return (await executeTentatively(query)).rows;
  } catch (error) {
    if (!dialect().isMismatch(error) || !(await hasUnfitValue(query))) throw error;
  }
  const numbers = (query.sql.match(EQUALITY) ?? []).flatMap((text) => text.match(/\$\d+/g) ?? []);
  const places = numbers.map((number) => Number(number.slice(1)) - 1);
  if (await hasUnfitValue(withNulls(query, new Set(places)))) return [];
  return (await executeTentatively(withNulls(query, await unfitAmong(query, places)))).rows;
}
