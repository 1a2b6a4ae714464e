import { rowsWith, sharesOf, type Column, type RowFilter } from "../../model/schema.js";
import type { TablePair } from "./matching.js";

export interface Gain {
  /** The column as one property sees it. */
  share: Column;
  rows: RowFilter;
}

/**
 * The existing rows that come to have a column which only some rows have, or to need a value in it.
 * A new subclass has none. `classNames` gives new names by old.
 */
export function gainsOf(
  { before, after, columns }: TablePair,
  column: Column,
  classNames: Map<string, string>,
): Gain[] {
  const old = [...columns].find(([, now]) => now === column)?.[0];
  const required = (old ? sharesOf(old) : []).filter(
    ({ nullable, partial }) => !nullable || partial?.isRequired,
  );
  if (required.some(({ partial }) => !partial?.classes)) return [];
  const named = (names: string[]): string[] => names.map((name) => classNames.get(name) ?? name);
  const served = named(required.flatMap(({ partial }) => partial?.classes ?? []));
  const lacking = named(Object.keys(before.discriminator?.values ?? {})).filter(
    (name) => !served.includes(name),
  );
  const existing = [...columns.values()].map(({ name }) => name);
  return sharesOf(column).flatMap((share) => {
    const { partial } = share;
    if (!partial || (old && !partial.isRequired)) return [];
    const classes = partial.classes?.filter((name) => lacking.includes(name));
    const rows = rowsWith(after, { ...partial, classes }, existing);
    return rows ? { share, rows } : [];
  });
}
