import { sql } from "kysely";
import type { LiveColumn, LiveTable } from "../../../model/live-schema.js";
import { isSortIndex } from "../../../model/schema.js";
import type { Survey } from "../../../model/survey.js";
import type { Db } from "../ddl.js";
import { SEARCH_PREFIX } from "../search.js";

type Fields<Name extends string> = Record<Name, string>;

export async function surveySqlite(db: Db, tables: LiveTable[]): Promise<Survey> {
  const triggers = await sql<Fields<"table" | "name" | "body">>`
    select tbl_name as "table", name, sql as body from sqlite_master where type = 'trigger' order by name`.execute(
    db,
  );
  const virtual = await sql<Fields<"name" | "type">>`
    select name, type from pragma_table_list where type in ('virtual', 'shadow')`.execute(db);
  const indexes = await sql<Fields<"table" | "name">>`
    select t.name as "table", i.name from sqlite_master t, pragma_index_list(t.name) i
    where t.type = 'table' and t.sql not like 'create virtual%'
      and (i.partial or exists (select 1 from pragma_index_info(i.name) where name is null))`.execute(
    db,
  );
  const isNotForSearch = ({ name }: { name: string }): boolean => !name.startsWith(SEARCH_PREFIX);
  for (const { name, isView, columns } of tables)
    for (const column of isView ? columns : [])
      if (column.declared === "") Object.assign(column, await typeOfValues(db, name, column.name));
  return {
    // A trigger here cannot change the row that is about to be inserted.
    triggers: triggers.rows
      .filter(isNotForSearch)
      .map((row) => ({ ...row, isBeforeInsert: false })),
    refreshed: [],
    unfit: virtual.rows.filter(isNotForSearch).map(({ name, type }) => ({
      table: name,
      message: type === "virtual" ? "it is a virtual table" : "it belongs to a virtual table",
    })),
    remarks: indexes.rows
      .filter((index) => !isSortIndex(index))
      .map(({ table, name }) => ({
        table,
        message: `the partial or expression index ${name} is left to the database`,
      })),
    otherSchemas: [],
  };
}

/** An expression in a view has no declared type. */
async function typeOfValues(db: Db, view: string, column: string): Promise<Partial<LiveColumn>> {
  const { rows } = await sql<Fields<"kind">>`
    select distinct typeof(value) as kind
    from (select ${sql.id(column)} as value from ${sql.id(view)} limit 1000) where value is not null`.execute(
    db,
  );
  const areAll = (...kinds: string[]): boolean =>
    rows.length > 0 && rows.every(({ kind }) => kinds.includes(kind));
  if (areAll("integer")) return { type: "integer", isForeign: false };
  if (areAll("integer", "real")) return { type: "double", isForeign: false };
  return { type: areAll("blob") ? "blob" : "text", isForeign: false };
}
