import { sql } from "kysely";
import type { Survey } from "../../../model/survey.js";
import type { Db } from "../ddl.js";

type Fields<Name extends string> = Record<Name | "owner" | "name", string>;

export async function surveyMysql(db: Db): Promise<Survey> {
  const triggers = await sql<Fields<"body" | "timing" | "cause">>`
    select event_object_table as owner, trigger_name as name, action_statement as body,
      action_timing as timing, event_manipulation as cause
    from information_schema.triggers where trigger_schema = database() order by trigger_name`.execute(
    db,
  );
  const refreshed = await sql<Fields<never>>`
    select table_name as owner, column_name as name from information_schema.columns
    where table_schema = database() and lower(extra) like '%on update%'`.execute(db);
  const indexes = await sql<Fields<never>>`
    select distinct table_name as owner, index_name as name from information_schema.statistics
    where table_schema = database() and column_name is null`.execute(db);
  return {
    triggers: triggers.rows.map(({ owner, name, body, timing, cause }) => ({
      table: owner,
      name,
      // MariaDB withholds it from a user who may not change triggers.
      body: body || "",
      isBeforeInsert: timing === "BEFORE" && cause.includes("INSERT"),
    })),
    refreshed: refreshed.rows.map(({ owner, name }) => ({ table: owner, column: name })),
    unfit: [],
    remarks: indexes.rows.map(({ owner, name }) => ({
      table: owner,
      message: `the expression index ${name} is left to the database`,
    })),
    otherSchemas: [],
  };
}
