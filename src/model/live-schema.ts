import { isSortIndex, type Column, type ForeignKey, type Index, type Table } from "./schema.js";

// A table as a database describes it, whoever made it.

export interface LiveColumn extends Column {
  /** The database's own name for its type. */
  declared: string;
  /** Set if `type` is only the nearest thing to a type that we do not have. */
  isForeign?: boolean;
  /** Its type, where a property has to name it in its mapping. */
  sqlType?: string;
  /** Set on an array or a set, which a list can stand for. */
  hasItems?: boolean;
  /** Set if its values are not for people to type, as a search vector's are not. */
  isOpaque?: boolean;
  /** Set if it can hold any value, whatever its type, as in SQLite. */
  isLoose?: boolean;
  /** Set on required text that may be empty. */
  allowsBlank?: boolean;
  /** A default that is an expression rather than a value. */
  computedDefault?: string;
  isGenerated?: boolean;
  /** Set if its rows hold values of another type than the declared one. `type` is then theirs. */
  isMisdeclared?: boolean;
  /** The constraint that holds its `values`, or makes it a list. */
  check?: string;
}

export interface LiveForeignKey extends ForeignKey {
  name?: string;
  /** Set if the rows from before it was added may break it. */
  isUnchecked?: boolean;
}

export interface LiveTable extends Table {
  isView: boolean;
  columns: LiveColumn[];
  foreignKeys: LiveForeignKey[];
  indexes: Index[];
  /** The check constraints that no column's type or `values` accounts for, as SQL. */
  otherChecks: string[];
}

export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
export const sameNames = (a: string[], b: string[]): boolean =>
  sameName(a.join("\0"), b.join("\0"));
export const startsWithColumns = (columns: string[], first: string[]): boolean =>
  sameNames(columns.slice(0, first.length), first);

/** Indexes and keys with other names are a person's own, and are left alone. */
export const isOurs = ({ name = "" }: { name?: string }): boolean => /^(uqi?|ixs?|fk)__/.test(name);

export const isSameKey = (a: ForeignKey, b: ForeignKey): boolean =>
  sameNames([a.table, ...a.columns], [b.table, ...b.columns]);

export function isSameIndex(a: Index, b: Index): boolean {
  if (isSortIndex(a) || isSortIndex(b)) return sameName(a.name, b.name);
  return a.unique === b.unique && a.ignoreCase === b.ignoreCase && sameNames(a.columns, b.columns);
}

export function named<Item extends { name: string }>(
  items: Item[],
  name: string,
): Item | undefined {
  return (
    items.find((item) => item.name === name) ?? items.find((item) => sameName(item.name, name))
  );
}
