import { sql } from "kysely";
import type { Row, Sql } from "./dialect.js";

// Small pieces of SQL. Names are always quoted and values always bound.

const ALWAYS: Sql = sql`1 = 1`;
const NEVER: Sql = sql`1 = 0`;

/** The alias of the queried table. */
export const MAIN = "t";

export function column(alias: string | undefined, name: string): Sql {
  return (alias ? sql.id(alias, name) : sql.id(name)) as Sql;
}

export function tableAs(table: string, alias: string): Sql {
  return sql`${sql.id(table)} as ${sql.id(alias)}`;
}

export function columnList(alias: string | undefined, names: string[]): Sql {
  return sql.join(names.map((name) => column(alias, name))) as Sql;
}

export function allOf(conditions: (Sql | undefined)[]): Sql {
  const given = conditions.filter((each) => each !== undefined);
  return given.length > 0 ? sql`(${sql.join(given, sql` and `)})` : ALWAYS;
}

export function anyOf(conditions: Sql[]): Sql {
  return conditions.length > 0 ? sql`(${sql.join(conditions, sql` or `)})` : NEVER;
}

/** True also where the condition is unknown because of a null, as it would be in JavaScript. */
export function negate(condition: Sql): Sql {
  return sql`(${condition}) is not true`;
}

export function keyIn(alias: string | undefined, columns: string[], keys: unknown[][]): Sql {
  const [only] = keys;
  if (!only) return NEVER;
  if (keys.length === 1) {
    return allOf(columns.map((name, index) => sql`${column(alias, name)} = ${only[index]}`));
  }
  const tuples = keys.map((key) => (key.length === 1 ? key[0] : sql`(${sql.join(key)})`));
  return sql`(${columnList(alias, columns)}) in (${sql.join(tuples)})`;
}

export function columnsEqual(
  alias: string,
  columns: string[],
  other: string,
  others: string[],
): Sql {
  return allOf(
    pairColumns(columns, others).map(
      ([name, otherName]) => sql`${column(alias, name)} = ${column(other, otherName)}`,
    ),
  );
}

/** Each column of a key, with the one that it refers to. */
export function pairColumns(columns: string[], others: string[]): [string, string][] {
  return columns.map((name, index) => {
    const other = others[index];
    if (other === undefined)
      throw new Error(`The column ${name} has no counterpart in (${others.join(", ")}).`);
    return [name, other];
  });
}

/** The query for the number of rows that `source`, which starts with `from`, has. It stops at `limit`. */
export function countOf(source: Sql, limit?: number): Sql {
  return limit === undefined
    ? sql`select count(*) as total ${source}`
    : sql`select count(*) as total from (select 1 as one ${source} limit ${limit}) as counted`;
}

export function assignments(row: Row): Sql {
  return sql.join(
    Object.entries(row).map(([name, value]) => sql`${sql.id(name)} = ${value}`),
  ) as Sql;
}

const MAX_BATCH_SIZE = 2000;

/** Databases limit the number of values bound to one statement. */
export function batches<Item>(items: Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / MAX_BATCH_SIZE) }, (_, index) =>
    items.slice(index * MAX_BATCH_SIZE, (index + 1) * MAX_BATCH_SIZE),
  );
}
