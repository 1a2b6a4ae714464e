import { sql } from "kysely";
import type { LiveColumn, LiveTable } from "../../model/live-schema.js";
import type { Db } from "../database/ddl.js";

/** Enough to tell a pair such as `t` and `f` from free text. */
const SAMPLED = 3;

/** SQLite lets a column hold anything, and MySQL's flag is a small number. Such columns get the type of their values. */
export async function fitTypesToRows(
  db: Db,
  tables: LiveTable[],
  isSqlite: boolean,
): Promise<void> {
  for (const table of tables) {
    for (const column of table.isView ? [] : table.columns) {
      const name = sql.id(column.name);
      const isOdd =
        column.type === "boolean" && (isSqlite || column.declared.startsWith("tinyint"))
          ? sql`${name} not in (0, 1)`
          : column.type === "instant" && isSqlite && sql`typeof(${name}) in ('integer', 'real')`;
      if (!isOdd) continue;
      const { rows } = await sql<{ found: unknown }>`
        select distinct ${name} as found from ${sql.id(table.name)} where ${isOdd} limit ${sql.lit(SAMPLED)}`.execute(
        db,
      );
      if (rows.length === 0) continue;
      const fitted = specFor(
        column,
        rows.map(({ found }) => found),
      );
      Object.assign(column, fitted, { isMisdeclared: true });
    }
  }
}

function specFor({ type }: LiveColumn, values: unknown[]): Partial<LiveColumn> {
  if (values.every((value) => value === "t" || value === "f"))
    return { type: "varchar", length: 255, values: ["t", "f"] };
  if (values.some((value) => typeof value === "string")) return { type: "varchar", length: 255 };
  if (values.some((value) => !Number.isInteger(Number(value)))) return { type: "double" };
  return { type: type === "instant" ? "bigint" : "integer" };
}
