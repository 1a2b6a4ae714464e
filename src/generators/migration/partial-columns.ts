import { rowsWith, type Column, type RowFilter } from "../../model/schema.js";
import type { TablePair } from "./matching.js";

/**
 * The existing rows that come to have a column which only some rows have, or to need a value in it.
 * Undefined if there can be none, as for a new subclass. `classNames` gives new names by old.
 */
export function rowsGaining(
  { before, after, columns }: TablePair,
  column: Column,
  classNames: Map<string, string>,
): RowFilter | undefined {
  const { partial } = column;
  const old = [...columns].find(([, now]) => now === column)?.[0];
  if (!partial || (old && !(old.nullable && partial.isRequired))) return undefined;
  const named = (names: string[] = []): string[] =>
    names.map((name) => classNames.get(name) ?? name);
  const existing = named(Object.keys(before.discriminator?.values ?? {}));
  const wasRequired = old?.partial?.isRequired;
  if (wasRequired && !(old.partial?.classes && partial.classes)) return undefined;
  const served = wasRequired ? named(old.partial?.classes) : [];
  const classes = partial.classes?.filter(
    (name) => existing.includes(name) && !served.includes(name),
  );
  return rowsWith(
    after,
    { ...partial, classes },
    [...columns.values()].map(({ name }) => name),
  );
}
