import type { Column, Table } from "../../model/schema.js";
import type { TablePair } from "./matching.js";

/** A table's name, and some of its columns. */
type Columns = [table: string, columns: string[]];

/** The columns that leave and join each full-text index. The others stay in it, also under a new name. */
export function searchChanges(
  { before, after }: { before: Table[]; after: Table[] },
  pairs: TablePair[],
): { leaving: Columns[]; joining: Columns[] } {
  const staying = new Set<Column>(
    pairs
      .flatMap(({ columns }) => [...columns])
      .filter((both) => both.every(({ searchable }) => searchable))
      .flat(),
  );
  const changing = (tables: Table[]): Columns[] =>
    tables.flatMap(({ name, columns }): Columns[] => {
      const found = columns.filter((column) => column.searchable && !staying.has(column));
      return found.length > 0 ? [[name, found.map((column) => column.name)]] : [];
    });
  const kept = before.filter((table) => pairs.some((pair) => pair.before === table));
  return { leaving: changing(kept), joining: changing(after) };
}
