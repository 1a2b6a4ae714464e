import { named, sameName, sameNames, type LiveTable } from "../../model/live-schema.js";
import type { Table } from "../../model/schema.js";
import { searchableColumns } from "../../model/search.js";
import { run, type Db, type Ddl } from "../database/ddl.js";

export const namesWithout = (names: string[], others: string[]): string[] =>
  names.filter((name) => !others.some((other) => sameName(name, other)));

/** Keeps each table's one full-text index. A database that can have none is left alone. */
export class SearchIndexes {
  constructor(
    private readonly db: Db,
    private readonly ddl: Ddl,
  ) {}

  async columnsOf(table: string): Promise<string[]> {
    return (await this.ddl.fullText?.read(this.db, table))?.columns ?? [];
  }

  /** Makes the index anew from the table's rows, unless it already holds just these columns. */
  async set(table: string, columns: string[]): Promise<void> {
    const { db, ddl } = this;
    const held = await this.columnsOf(table);
    if (!ddl.fullText || sameNames(held.toSorted(), columns.toSorted())) return;
    const [live] = await ddl.readTables(db, table);
    if (!live) throw new Error(`there is no table ${table}`);
    const found = columns.map((name) => {
      const column = named(live.columns, name);
      if (!column) throw new Error(`${table} has no column ${name}`);
      return column.name;
    });
    await ddl.fullText.drop(db, live.name);
    if (found.length > 0) await run(db, ...ddl.fullText.creation(live, found));
  }

  async update(tables: Table[]): Promise<void> {
    for (const table of tables) await this.set(table.name, searchableColumns(table));
  }

  /** Takes the index out of the way of a change to one of its columns, or to the key. `newName` is null if the column leaves it. */
  async aroundColumn(
    table: LiveTable,
    name: string,
    newName: string | null,
    change: () => Promise<void>,
  ): Promise<void> {
    const held = await this.columnsOf(table.name);
    if (![...held, ...table.primaryKey].some((each) => sameName(each, name))) return change();
    await this.set(table.name, []);
    await change();
    const kept = held.flatMap((each) => (sameName(each, name) ? (newName ?? []) : each));
    await this.set(table.name, kept);
  }

  /** An index is named after its table. */
  async aroundRename(table: string, newName: string, rename: () => Promise<void>): Promise<void> {
    const held = await this.columnsOf(table);
    await this.set(table, []);
    await rename();
    await this.set(newName, held);
  }

  /** What the indexes lack of what the classes need. */
  async faults(wanted: Table[], existing: LiveTable[]): Promise<string[]> {
    const faults: string[] = [];
    for (const table of this.ddl.fullText ? wanted : []) {
      const columns = searchableColumns(table);
      if (columns.length === 0 || named(existing, table.name)?.isView !== false) continue;
      const missing = namesWithout(columns, await this.columnsOf(table.name));
      if (missing.length > 0)
        faults.push(`${table.name} has no full-text index on ${missing.join(", ")}`);
    }
    return faults;
  }
}
