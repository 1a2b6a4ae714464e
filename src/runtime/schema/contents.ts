import { sql } from "kysely";
import type { LiveColumn, LiveTable } from "../../model/live-schema.js";
import type { Database } from "../database/dialect.js";

/** Enough to tell a pair such as `t` and `f` from free text. */
const SAMPLED = 3;

/** A column whose values belie its type gets the type of its values. */
export async function fitTypesToRows(
  { kysely, dialect }: Database,
  tables: LiveTable[],
): Promise<void> {
  for (const table of tables) {
    for (const column of table.isView ? [] : table.columns) {
      const name = sql.id(column.name);
      const misfits = dialect.misfitsIn(column);
      if (!misfits) continue;
      const { rows } = await sql<{ found: unknown }>`
        select distinct ${name} as found from ${sql.id(table.name)} where ${misfits} limit ${sql.lit(SAMPLED)}`.execute(
        kysely,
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
