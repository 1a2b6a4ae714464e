import { sql } from "kysely";
import type { Dialect, Sorting } from "../dialect.js";
import { MAIN } from "../fragments.js";
import { nativeDecimals } from "../sorting.js";

/** An index's row holds 2,704 bytes, which have to do for these characters and the id. */
const MAX_KEY_LENGTH = 400;

export function postgresSorting(textOrder: Dialect["textOrder"]): Sorting {
  return {
    indexKey: (value, kind) =>
      kind === "text" ? sql`left(${textOrder(value)}, ${sql.lit(MAX_KEY_LENGTH)})` : value,
    cutsText: true,
    ...nativeDecimals((value) => sql`cast(${value} as numeric)`),
    joins: {
      inOrder: (query) => sql`(${query})`,
      each: (_rows, _key, query) => sql`cross join lateral (${query}) as ${sql.id(MAIN)}`,
    },
  };
}
