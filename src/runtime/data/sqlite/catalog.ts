import { quote } from "./ddl.js";
import type { SqliteDatabase } from "./driver.js";

export interface ExistingColumn {
  name: string;
  type: string;
  inKey: boolean;
  /** The table that a foreign key on it leads to. */
  refersTo?: string;
}

export interface ExistingTable {
  name: string;
  definition: string;
  columns: ExistingColumn[];
  /** The statements that made its indexes and triggers, by name. */
  indexes: Map<string, string>;
  triggers: string[];
  hasRows: boolean;
}

export function tableNames(database: SqliteDatabase): string[] {
  return database
    .prepare("select name from sqlite_master where type = 'table' and name not glob 'sqlite_*'")
    .all()
    .map(({ name }) => String(name));
}

export function readTable(database: SqliteDatabase, name: string): ExistingTable | undefined {
  const objects = database
    .prepare(
      "select type, name, sql from sqlite_master where tbl_name = ? collate nocase and sql is not null",
    )
    .all(name) as Record<"type" | "name" | "sql", string>[];
  const table = objects.find(({ type }) => type === "table");
  if (!table) return undefined;
  const keys = database.prepare("select * from pragma_foreign_key_list(?)").all(name);
  const columns = database.prepare("select * from pragma_table_info(?)").all(name);
  return {
    name: table.name,
    definition: table.sql,
    columns: columns.map((column) => ({
      name: String(column.name),
      type: String(column.type).toLowerCase(),
      inKey: Number(column.pk) > 0,
      refersTo: keys.find(({ from }) => from === column.name)?.table as string | undefined,
    })),
    indexes: new Map(
      objects.filter(({ type }) => type === "index").map((each) => [each.name, each.sql]),
    ),
    triggers: objects.filter(({ type }) => type === "trigger").map(({ sql }) => sql),
    hasRows: database.prepare(`select 1 from ${quote(name)} limit 1`).all().length > 0,
  };
}
