import { sql } from "kysely";
import type { LiveTable } from "../../model/live-schema.js";
import type { Survey } from "../../model/survey.js";
import type { Db } from "./ddl.js";
import type { DatabaseDefinition } from "./definition.js";
import { surveyMysql } from "./mysql/survey.js";
import { DEFINITIONS } from "./open.js";
import { surveyPostgres } from "./postgres/survey.js";
import { surveySqlite } from "./sqlite/survey.js";

/** How many rows of a table or view are looked at to judge a column. */
const SAMPLED_ROWS = 10_000;

export function survey(
  definition: DatabaseDefinition,
  db: Db,
  tables: LiveTable[],
): Promise<Survey> {
  if (definition === DEFINITIONS.postgres) return surveyPostgres(db, tables);
  return definition === DEFINITIONS.mysql ? surveyMysql(db) : surveySqlite(db, tables);
}

export interface NumberSample {
  rows: number;
  distinct: number;
  lowest: number;
}

/** What the first rows hold in a column of whole numbers. */
export async function sampleNumbers(db: Db, table: string, column: string): Promise<NumberSample> {
  const { rows } = await sql<Record<"total" | "kinds" | "lowest", unknown>>`
    select count(*) as total, count(distinct n) as kinds, min(n) as lowest
    from (select ${sql.id(column)} as n from ${sql.id(table)} limit ${sql.lit(SAMPLED_ROWS)}) sampled`.execute(
    db,
  );
  const [found] = rows;
  return {
    rows: Number(found?.total),
    distinct: Number(found?.kinds),
    lowest: Number(found?.lowest),
  };
}
