import { sql } from "kysely";
import { parseFormula } from "../../model/formulas.js";
import { columnsOf, flatten, hasFormula } from "../../model/members.js";
import type { Property } from "../../model/types.js";
import { isScalar } from "../../model/value-types/index.js";
import type { Sql } from "../database/dialect.js";
import type { Entity } from "./entity.js";

/** The SQL for each stored column of a hierarchy, by its name. */
type Columns = Map<string, Sql>;

function expression(formula: string, stored: Columns): Sql {
  const parts = parseFormula(formula, [...stored.keys()]).map((part) =>
    typeof part === "string" ? sql.raw(part) : stored.get(part.column),
  );
  return sql`(${sql.join(parts, sql``)})`;
}

/** SQLite computes decimals as binary fractions, and the others give a quotient many places. */
function rounded(value: Sql, { type, constraints: { scale } }: Property): Sql {
  if (type !== "Decimal" || scale === undefined) return value;
  return sql`round(cast(${value} as decimal(65, 30)), ${sql.lit(scale)})`;
}

/** The formulas of a hierarchy, by the alias of each. */
export function formulasOf(root: Entity, stored: Columns): Columns {
  const formulas = root.family.flatMap(({ members }) => members.filter(hasFormula));
  return new Map(
    formulas.map((each) => [each.column, rounded(expression(each.formula, stored), each)]),
  );
}

/** Numbers the rows of a view by their values, so that paging neither repeats nor skips one. */
export function rowNumber(view: Entity, stored: Columns): Sql {
  const values = flatten(view.members)
    .filter((member) => member.kind !== "value" || isScalar(member))
    .flatMap(columnsOf)
    .flatMap((name) => stored.get(name) ?? []);
  return sql`row_number() over (${values.length > 0 ? sql`order by ${sql.join(values)}` : sql``})`;
}
