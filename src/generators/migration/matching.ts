import { indexForeignKeys } from "../../model/build-indexes.js";
import type { Column, Table } from "../../model/schema.js";

/** New names by old: `Race` to `Contest`, `Race.city` (or `Contest.city`) to `town`, `Race.state:shut` to `closed`. */
export type Renames = Map<string, string>;

export interface TablePair {
  before: Table;
  after: Table;
  /** Each old column that lives on, with what it becomes. */
  columns: Map<Column, Column>;
}

/** The property of a source such as `Race.visa#1`. */
export const nameOf = (source = ""): string => source.replace(/#.*/, "");

/** What a source such as `Race.home.city#1` is called after the renames. */
export function renamed(source: string, renames: Renames): string {
  const [, owner = "", path = "", suffix = ""] = /^([^.]*)\.?([^#]*)(.*)$/.exec(source) ?? [];
  const newOwner = renames.get(owner) ?? owner;
  const names = path.split(".");
  for (let depth = names.length; path && depth > 0; depth -= 1) {
    const start = names.slice(0, depth).join(".");
    const name = renames.get(`${owner}.${start}`) ?? renames.get(`${newOwner}.${start}`);
    if (name) return [newOwner, name, ...names.slice(depth)].join(".") + suffix;
  }
  return path ? `${newOwner}.${path}${suffix}` : newOwner;
}

/** Pairs items by the first test that finds them a partner. */
function pairUp<Item>(
  before: Item[],
  after: Item[],
  ...tests: ((a: Item, b: Item) => boolean)[]
): Map<Item, Item> {
  const pairs = new Map<Item, Item>();
  const free = new Set(after);
  for (const test of tests) {
    for (const item of before.filter((each) => !pairs.has(each))) {
      const partner = [...free].find((other) => test(item, other));
      if (partner && free.delete(partner)) pairs.set(item, partner);
    }
  }
  return pairs;
}

export const targetOf = ({ foreignKeys }: Table, { name }: Column): string | undefined =>
  foreignKeys.find(({ columns }) => columns.includes(name))?.table;

/** Finds what each table and column has become: by what it stores, or else by its name. */
export function matchSchemas(before: Table[], after: Table[], renames: Renames): TablePair[] {
  const tables = pairUp(
    before,
    after,
    (a, b) => a.sources?.some((source) => b.sources?.includes(renamed(source, renames))) ?? false,
    (a, b) => a.name === b.name,
  );
  // A table whose id changes is a new table, and then so are the columns and ids that lead to it.
  for (;;) {
    const newNames = new Map([...tables].map(([a, b]) => [a.name, b.name]));
    const pairs = [...tables].map(([from, to]) => {
      const leadsAlike = (a: Column, b: Column): boolean => {
        const [old, now] = [targetOf(from, a), targetOf(to, b)];
        return old === undefined || now === undefined || newNames.get(old) === now;
      };
      // A number is no id, nor an id a text, unless the person says so.
      const meansAlike = (a: Column, b: Column): boolean =>
        (targetOf(from, a) === undefined) === (targetOf(to, b) === undefined) ||
        [a, b].some(({ source }) => renames.has(nameOf(source)));
      const columns = pairUp(
        from.columns,
        to.columns,
        (a, b) =>
          renamed(a.source ?? "", renames) === b.source && leadsAlike(a, b) && meansAlike(a, b),
        (a, b) => a.name === b.name && leadsAlike(a, b),
      );
      return { before: from, after: to, columns };
    });
    const rekeyed = pairs.find((pair) => !keepsKey(pair));
    if (!rekeyed) return pairs;
    tables.delete(rekeyed.before);
  }
}

function keepsKey({ before, after, columns }: TablePair): boolean {
  const kept = [...columns].filter(
    ([a, b]) =>
      before.primaryKey.includes(a.name) &&
      after.primaryKey.includes(b.name) &&
      a.type === b.type &&
      !a.autoIncrement === !b.autoIncrement,
  );
  return kept.length === before.primaryKey.length && kept.length === after.primaryKey.length;
}

/** A join table's key starts with either end, by which class names it. One that exists keeps its order. */
export function withKeyOrders(before: Table[], after: Table[], renames: Renames): Table[] {
  const pairs = matchSchemas(before, after, renames);
  return after.map((table) => {
    const pair = pairs.find((each) => each.after === table);
    const newNames = new Map([...(pair?.columns ?? [])].map(([a, b]) => [a.name, b.name]));
    const primaryKey = pair?.before.primaryKey.map((name) => newNames.get(name) ?? name);
    if (!primaryKey || primaryKey.join() === table.primaryKey.join()) return table;
    const indexes = table.indexes.filter(
      ({ columns, unique }) => unique || columns.some((name, place) => name !== primaryKey[place]),
    );
    const kept = { ...table, primaryKey, indexes };
    indexForeignKeys(kept);
    return kept;
  });
}

export function reversed(pairs: TablePair[]): TablePair[] {
  return pairs.map(({ before, after, columns }) => ({
    before: after,
    after: before,
    columns: new Map([...columns].map(([a, b]) => [b, a])),
  }));
}

export interface Unmatched<Item> {
  gone: Item[];
  added: Item[];
}

export function unmatchedTables(
  before: Table[],
  after: Table[],
  pairs: TablePair[],
): Unmatched<Table> {
  return {
    gone: before.filter((table) => !pairs.some((pair) => pair.before === table)),
    added: after.filter((table) => !pairs.some((pair) => pair.after === table)),
  };
}

export function unmatchedColumns({ before, after, columns }: TablePair): Unmatched<Column> {
  const kept = new Set(columns.values());
  return {
    gone: before.columns.filter((each) => !columns.has(each)),
    added: after.columns.filter((each) => !kept.has(each)),
  };
}
