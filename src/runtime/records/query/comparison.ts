import { sql } from "kysely";
import { hasPlainIndex, hasSortIndex, sortKindOf } from "../../../model/sort-indexes.js";
import type { Property } from "../../../model/types.js";
import type { StoredValue } from "../../../model/value-types/index.js";
import { dialect } from "../../database/connection.js";
import type { Operator, Sql } from "../../database/dialect.js";
import { allOf, column, MAIN } from "../../database/fragments.js";
import { compared } from "../../database/sorting.js";
import type { Entity } from "../entity.js";

/** A key repeats its value many times, and a statement takes only so many. */
const MAX_KEYS = 20;

/** Compares a property with values, in the form that lets the database use the property's index. */
export function comparison(
  { model }: Entity,
  property: Property,
  operator: Operator,
  values: StoredValue[],
): Sql {
  const { sorting } = dialect();
  const [stored, kind] = [column(MAIN, property.column), sortKindOf(property)];
  const isIndexed = hasSortIndex(model, property);
  if (kind === "decimal")
    return sorting.compareDecimal(stored, operator, values.map(String), isIndexed);
  const exact = compared(stored, operator, values);
  const isFoundByKey =
    kind === "text" && operator === "in" && isIndexed && !hasPlainIndex(property);
  if (!isFoundByKey || values.length > MAX_KEYS) return exact;
  const keys = values.map((value) => sorting.indexKey(sql`${value}`, kind));
  return allOf([compared(sorting.indexKey(stored, kind), operator, keys), exact]);
}
