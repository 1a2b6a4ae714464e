import type { Column, Table } from "../../model/schema.js";
import {
  renamed,
  unmatchedColumns,
  type Renames,
  type TablePair,
  type Unmatched,
} from "./matching.js";

/** Something that is gone from the classes, and what it might have been renamed to, the likeliest first. */
export interface Loss {
  source: string;
  effect: string;
  candidates: string[];
}

/** The property of a source such as `Race.visa#1`. */
export const nameOf = (source = ""): string => source.replace(/#.*/, "");
const pathOf = (source: string): string => source.replace(/^[^.]*\./, "");
/** Empty for a class. */
const ownerOf = (source: string): string => source.slice(0, source.indexOf(".") + 1);

function lossOf(source: string, effect: string, arrivals: string[]): Loss {
  const alike = arrivals.filter((other) => other !== source && ownerOf(other) === ownerOf(source));
  return { source, effect, candidates: [...new Set(alike.map(pathOf))] };
}

export function lostTables({ gone, added }: Unmatched<Table>, renames: Renames): Loss[] {
  const sourceOf = ({ sources }: Table): string => sources?.[0] ?? "";
  return gone.map((table) =>
    lossOf(
      renamed(sourceOf(table), renames),
      `the table ${table.name} would be dropped with its data`,
      added.map(sourceOf),
    ),
  );
}

/** Subclasses whose rows no class would claim. */
export function lostClasses({ before, after }: TablePair, renames: Renames): Loss[] {
  const [old, now] = [before.discriminator?.values, after.discriminator?.values];
  if (!old || !now) return [];
  const oldNames = Object.keys(old).map((name) => renamed(name, renames));
  return Object.entries(old)
    .filter(
      ([name, value]) =>
        !Object.hasOwn(now, renamed(name, renames)) && !Object.values(now).includes(value),
    )
    .map(([name]) =>
      lossOf(
        name,
        `its rows in ${before.name} would be read as plain ${after.sources?.[0]} records`,
        Object.keys(now).filter((each) => !oldNames.includes(each)),
      ),
    );
}

export function lostColumns(pair: TablePair, renames: Renames): Loss[] {
  // A position or a version says nothing once its class has no use for it.
  const holdsData = ({ source = "" }: Column): boolean => !/#position$|\.version$/.test(source);
  const { gone, added } = unmatchedColumns(pair);
  const present = pair.after.columns.map(({ source }) => nameOf(source));
  return gone.filter(holdsData).map((column) => {
    const source = renamed(nameOf(column.source), renames);
    const effect = `the column ${pair.before.name}.${column.name} would be dropped with its data`;
    const unlikeness = (other: Column): number =>
      (other.type === column.type ? 0 : present.length) +
      Math.abs(pair.after.columns.indexOf(other) - pair.before.columns.indexOf(column));
    const arrivals = added
      .filter(holdsData)
      .sort((a, b) => unlikeness(a) - unlikeness(b))
      .map((other) => nameOf(other.source));
    // An embedded object that is gone as a whole is renamed as a whole.
    const [, object, leaf = ""] = /^(.+\..+)(\.[^.]+)$/.exec(source) ?? [];
    const moved = arrivals.filter((other) => pathOf(other).endsWith(leaf));
    return object && moved.length > 0 && !present.some((other) => other.startsWith(`${object}.`))
      ? lossOf(
          object,
          effect,
          moved.map((other) => other.slice(0, -leaf.length)),
        )
      : lossOf(source, effect, arrivals);
  });
}
