import { sql } from "kysely";
import type { Sorting } from "../dialect.js";
import { compareDecimal, decimalKey, decimalOrder } from "./decimals.js";
import { textKey, UNPLACED } from "./text-key.js";

export const sqliteSorting: Sorting = {
  indexKey(value, kind) {
    if (kind === "value") return value;
    return kind === "text" ? textKey(value) : decimalKey(value);
  },
  cutsText: false,
  unplacedText: UNPLACED,
  decimalOrder,
  compareDecimal,
  joins: {
    // The order of a plain subquery would be dropped.
    inOrder: (query) =>
      sql`(with sangreal_sorted as materialized (${query}) select * from sangreal_sorted)`,
    each: (rows, key, query) => sql`cross join ${rows} on (${key}) in (${query})`,
  },
  guessesRanges: true,
  // Another program keeps to the foreign keys only if it asks to.
  uncheckedWrites: sql`select data_version as stamp from pragma_data_version`,
};
