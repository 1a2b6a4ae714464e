import { messageOf, Refusal } from "../../../model/diagnostics.js";
import type { Table } from "../../../model/schema.js";
import { readTable, tableNames } from "./catalog.js";
import { createIndex, quote, tableBody } from "./ddl.js";
import type { SqliteDatabase } from "./driver.js";
import { TableUpdate } from "./update-table.js";

/** How values are laid out in columns; kept in the file's `user_version`. */
const FORMAT_VERSION = 1;

/** One transaction with foreign keys off, so that replacing a table fires no cascade. */
function changeSchema(database: SqliteDatabase, change: () => void): void {
  database.exec("pragma foreign_keys = off; pragma legacy_alter_table = on; begin immediate");
  try {
    change();
    database.exec("commit");
  } catch (error) {
    if (database.isTransaction !== false) database.exec("rollback");
    throw error;
  } finally {
    database.exec("pragma foreign_keys = on; pragma legacy_alter_table = off");
  }
}

export function dropTables(database: SqliteDatabase, tables: Table[]): void {
  changeSchema(database, () => {
    for (const { name } of tables) database.exec(`drop table if exists ${quote(name)}`);
  });
}

/** Adds what the model needs and relaxes what it no longer needs. No value is ever dropped. */
export function updateSchema(
  database: SqliteDatabase,
  tables: Table[],
  warn: (message: string) => void,
): void {
  changeSchema(database, () => {
    const version = Number(database.prepare("pragma user_version").all()[0]?.user_version);
    if (version > FORMAT_VERSION) {
      const message = `the database has format ${version}, and this Sangreal knows only ${FORMAT_VERSION}`;
      throw new Refusal(message, "Run sangreal upgrade with a newer Sangreal.");
    }
    const existing = new Map(tables.map((table) => [table, readTable(database, table.name)]));
    for (const table of tables.filter((each) => !existing.get(each))) {
      database.exec(`create table ${quote(table.name)} ${tableBody(table)}`);
      for (const index of table.indexes) database.exec(createIndex(table, index));
    }
    for (const [table, found] of existing) {
      try {
        if (found) new TableUpdate(database, table, found, warn).apply();
      } catch (error) {
        const hint = "Nothing was changed. Undo the change to the class, or map it to a new table.";
        throw new Refusal(`the table "${table.name}" cannot be updated: ${messageOf(error)}`, hint);
      }
    }
    if (version > 0) releaseAbandoned(database, tables, warn);
    database.exec(`pragma user_version = ${FORMAT_VERSION}`);
  });
}

/** The table of a removed class keeps its rows, but must neither block nor follow deletions. */
function releaseAbandoned(
  database: SqliteDatabase,
  tables: Table[],
  warn: (message: string) => void,
): void {
  const inUse = new Set(tables.map(({ name }) => name.toLowerCase()));
  for (const name of tableNames(database).filter((each) => !inUse.has(each.toLowerCase()))) {
    const found = readTable(database, name);
    // Only tables made here have this layout; any other is its owner's business.
    const isOurs =
      found && /^CREATE TABLE "[^\n]*" \(\n {2}"[^]*,\n {2}foreign key \("/.test(found.definition);
    if (!isOurs) continue;
    const bare = {
      name,
      columns: [],
      primaryKey: [],
      autoIncrement: false,
      foreignKeys: [],
      indexes: [],
    };
    new TableUpdate(database, bare, found, warn).apply();
  }
}
