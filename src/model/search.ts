import { classNamed, isProperty, lineage, shownMembers } from "./members.js";
import type { Column, ColumnSpec, Table } from "./schema.js";
import type { DomainClass, Model, Property } from "./types.js";
import { valueType } from "./value-types/index.js";

const isPlainText = ({ formula, sqlType = "text" }: Property): boolean =>
  !formula && /char|text|clob/i.test(sqlType);

/** The texts that pages show. A full-text index can hold only those that are stored as plain text. */
export function searchedTexts({ members, isSearchable }: DomainClass): Property[] {
  return shownMembers(members)
    .filter(isProperty)
    .filter((property) => valueType(property).searchable)
    .filter((property) => !isSearchable || isPlainText(property));
}

/** Marks the columns that each table's full-text index holds, for all the classes stored in it. */
export function markSearchable(model: Model, tables: Map<string, Table>): void {
  for (const owner of model.classes.filter((each) => each.isSearchable && !each.isView)) {
    const columns = lineage(model, owner.name)
      .reverse()
      .map((name) => classNamed(model, name))
      .flatMap(({ ownTable, table }) => tables.get(ownTable ?? table ?? "")?.columns ?? []);
    for (const property of searchedTexts(owner)) {
      const column = columns.find(({ name }) => name === property.column);
      if (column) column.searchable = true;
    }
  }
}

/** Whether a full-text index could take the column. */
export function holdsText(column?: ColumnSpec): boolean {
  return column?.type === "varchar" || column?.type === "text";
}

export function searchableColumns({ columns }: { columns: Column[] }): string[] {
  return columns.filter(({ searchable }) => searchable).map(({ name }) => name);
}
