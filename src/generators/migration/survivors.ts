import { named, startsWithColumns } from "../../model/live-schema.js";
import type { ForeignKey, Index } from "../../model/schema.js";
import type { TablePair } from "./matching.js";

export interface Survivors {
  /** The indexes and foreign keys that the change leaves just as they are, before it and after. */
  steady: (Index | ForeignKey)[];
  /** New indexes to make before the old ones go, so that a key always has one. */
  early: Index[];
}

function isSteady(pair: TablePair | undefined, names: string[]): boolean {
  return (
    pair?.before.name === pair?.after.name &&
    names.every((name) =>
      [...(pair?.columns ?? [])].some(
        ([a, b]) => a.name === name && b.name === name && a.type === b.type,
      ),
    )
  );
}

/**
 * A key is kept wherever it can be: one that is made again loses what the classes do not know of
 * it, such as an imported table's `on delete set null`.
 */
export function survivorsOf(pair: TablePair, pairs: TablePair[]): Survivors {
  const { before, after } = pair;
  const twins = <Rule extends Index | ForeignKey>(old: Rule[], now: Rule[]): [Rule, Rule][] =>
    old.flatMap((rule): [Rule, Rule][] => {
      const twin = now.find((each) => JSON.stringify(each) === JSON.stringify(rule));
      return twin && isSteady(pair, rule.columns) ? [[rule, twin]] : [];
    });
  const indexes = twins(before.indexes, after.indexes).flat();
  const leaving = before.indexes.filter((index) => !indexes.includes(index));
  const keys: ForeignKey[] = [];
  const early = new Set<Index>();
  for (const [key, twin] of twins(before.foreignKeys, after.foreignKeys)) {
    const target = pairs.find((each) => each.before.name === key.table);
    if (!isSteady(target, key.references)) continue;
    // MySQL will not let go of the last index that a key leans on.
    const serves = (index: Index): boolean =>
      !index.ignoreCase && startsWithColumns(index.columns, key.columns);
    const isServed = startsWithColumns(before.primaryKey, key.columns) || indexes.some(serves);
    if (!isServed && leaving.some(serves)) {
      const heir = after.indexes.find(
        (index) => serves(index) && isSteady(pair, index.columns) && !named(leaving, index.name),
      );
      if (!heir) continue;
      early.add(heir);
    }
    keys.push(key, twin);
  }
  return { steady: [...indexes, ...keys], early: [...early] };
}
