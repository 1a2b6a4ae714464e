import { createQueryId, DefaultQueryCompiler, sql } from "kysely";
import type { SortKind } from "../../model/schema.js";
import type { Operator, Sorting, Sql } from "./dialect.js";

/** For a database that has a type for decimals. */
export function nativeDecimals(
  cast: (value: Sql) => Sql,
): Pick<Sorting, "decimalOrder" | "compareDecimal"> {
  return {
    decimalOrder: (decimal) => [cast(decimal)],
    compareDecimal: (decimal, operator, numerals, isIndexed) =>
      compared(
        isIndexed ? decimal : cast(decimal),
        operator,
        numerals.map((each) => cast(sql`${each}`)),
      ),
  };
}

export function compared(value: Sql, operator: Operator, others: unknown[]): Sql {
  return sql`${value} ${sql.raw(operator)} (${sql.join(others)})`;
}

/** The key of a quoted column, as the definition of an index has it. */
export function indexKeyText({ indexKey }: Sorting, column: string, kind: SortKind): string {
  const key = indexKey(sql.raw(column), kind).toOperationNode();
  return new DefaultQueryCompiler().compileQuery(key, createQueryId()).sql;
}
