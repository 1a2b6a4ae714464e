import { isProperty, isReference, sharedTableOf } from "./members.js";
import { fitName } from "./names.js";
import { indexName, sortIndexName, type SortedColumn, type Table } from "./schema.js";
import { scopeSteps } from "./scopes.js";
import { hasSortIndex, sortKindOf } from "./sort-indexes.js";
import { storedIn } from "./storage.js";
import type { DomainClass, Model } from "./types.js";

export const tableOf = (owner: DomainClass): string => owner.ownTable ?? sharedTableOf(owner);

export function addIndex(table: Table, columns: string[], unique: boolean, named?: string): void {
  const name = named ?? indexName(table.name, columns, unique);
  const existing = table.indexes.find((index) => index.name === name);
  // Properties that give the same index name share one index, in the order declared.
  if (existing) existing.columns = [...new Set([...existing.columns, ...columns])];
  else if (columns.join() !== table.primaryKey.join())
    table.indexes.push({ name, columns, unique });
}

/** Adds the indexes that follow from the tables' keys, scopes and sorting, and settles all names. */
export function completeIndexes(model: Model, tables: Map<string, Table>): void {
  for (const table of tables.values()) {
    // Only validation can keep a group unique whose columns are in the tables of several classes.
    table.indexes = table.indexes.filter(({ columns }) => hasColumns(table, columns));
    indexForeignKeys(table);
  }
  for (const owner of model.classes.filter(({ table }) => table !== null)) {
    indexReferences(model, tables, owner);
    indexSortedProperties(model, tables, owner);
  }
  qualifySharedIndexNames([...tables.values()]);
}

function hasColumns(table: Table, names: string[]): boolean {
  return names.every((name) => table.columns.some((each) => each.name === name));
}

export function indexForeignKeys(table: Table): void {
  for (const { columns } of table.foreignKeys) {
    const covers = (indexed: string[]): boolean =>
      columns.every((column, place) => indexed[place] === column);
    const covered =
      covers(table.primaryKey) ||
      table.indexes.some((index) => !index.ignoreCase && covers(index.columns));
    if (!covered) addIndex(table, columns, false);
  }
}

/**
 * Keeps the rows of each tenant, or of each target, in the order of their ids. An imported table may
 * lack the index that every reference has, so there each step of a scope gets one.
 */
function indexReferences(model: Model, tables: Map<string, Table>, owner: DomainClass): void {
  const own = owner.members
    .filter(isReference)
    .filter(({ isScope, index }) => isScope ?? index)
    .map((reference) => [owner, reference] as const);
  const imported = scopeSteps(model, owner).filter(([{ importedFrom }]) => importedFrom);
  for (const [holder, reference] of [...own, ...imported]) {
    const table = tables.get(tableOf(storedIn(model, holder, reference)));
    if (table) addIndex(table, withKey(table, reference.columns), false);
  }
}

const withKey = ({ primaryKey }: Table, columns: string[]): string[] => [
  ...new Set([...columns, ...primaryKey]),
];

/** A scoped class has two for each property: one for a tenant's list, and one for those who see all. */
function indexSortedProperties(model: Model, tables: Map<string, Table>, owner: DomainClass): void {
  const scope = owner.members.filter(isReference).find(({ isScope }) => isScope)?.columns;
  for (const property of owner.members.filter(isProperty)) {
    const table = tables.get(tableOf(storedIn(model, owner, property)));
    if (!table || !hasSortIndex(model, property)) continue;
    const { column, optional } = property;
    const sorts: SortedColumn = { column, as: sortKindOf(property), ...(optional && { optional }) };
    for (const leading of scope && hasColumns(table, scope) ? [[], scope] : [[]]) {
      const columns = withKey(table, [...leading, column]);
      const name = sortIndexName(table.name, columns, sorts);
      if (!table.indexes.some((index) => index.name === name))
        table.indexes.push({ name, columns, unique: false, sorts });
    }
  }
}

/** In SQLite and PostgreSQL, all tables and indexes share one set of names. */
function qualifySharedIndexNames(tables: Table[]): void {
  const uses = new Map<string, number>();
  for (const { name } of tables.flatMap((table) => [table, ...table.indexes]))
    uses.set(name.toLowerCase(), (uses.get(name.toLowerCase()) ?? 0) + 1);
  for (const table of tables) {
    for (const index of table.indexes.filter(({ name }) => uses.get(name.toLowerCase()) !== 1))
      index.name = fitName(`${table.name}__${index.name}`);
  }
}
