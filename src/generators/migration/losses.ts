import type { Diagnostic } from "../../model/diagnostics.js";
import { sharesOf, type Column, type Table } from "../../model/schema.js";
import { choiceChange } from "./choices.js";
import {
  nameOf,
  renamed,
  targetOf,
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
  /** Set if the property stays, but has become a reference or ceased to be one. */
  isRecast?: boolean;
}

const pathOf = (source: string): string => source.replace(/^[^.]*\./, "");
/** Empty for a class. */
const ownerOf = (source: string): string => source.slice(0, source.indexOf(".") + 1);

/** Whether two properties are in one object, or have one name in two. */
function areRelated(a: string, b: string): boolean {
  const [ours, theirs] = [a.split("."), b.split(".")];
  return ours.pop() === theirs.pop() || ours.join() === theirs.join();
}

function lossOf(source: string, effect: string, arrivals: string[]): Loss {
  const alike = arrivals.filter(
    (other) => other !== source && ownerOf(other) === ownerOf(source) && areRelated(source, other),
  );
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

/** The properties that have left a column which stays for a sibling class. */
function abandonedShares({ after, columns }: TablePair, renames: Renames): Column[] {
  const sources = after.columns.flatMap(sharesOf).map(({ source }) => source);
  return [...columns].flatMap(([old, now]) =>
    (old.sharers ? sharesOf(old) : []).filter(({ source = "", partial }) => {
      const owner = renamed(partial?.classes?.[0] ?? "", renames);
      const isRead = sharesOf(now).some((each) => each.partial?.classes?.includes(owner) ?? true);
      const isClassKept = Object.hasOwn(after.discriminator?.values ?? {}, owner);
      return isClassKept && !isRead && !sources.includes(renamed(source, renames));
    }),
  );
}

/** The properties whose values would stay behind, as a column moves only for all that share it. */
export function strandedShares(
  { before, after, columns }: TablePair,
  renames: Renames,
): Diagnostic[] {
  return before.columns.flatMap((old) =>
    sharesOf(old).flatMap((share) => {
      const source = renamed(share.source ?? "", renames);
      const home = after.columns.find((each) =>
        sharesOf(each).some((other) => other.source === source),
      );
      if (!home || home === columns.get(old) || !(old.sharers ?? home.sharers)) return [];
      return {
        message: `${nameOf(source)} would part from its values in ${before.name}.${old.name}, as sibling classes share a column`,
        hint: `Rename it in all of them, or give the one that is renamed { column: "${old.name}" } in static mapping.`,
      };
    }),
  );
}

export function lostColumns(pair: TablePair, renames: Renames): Loss[] {
  // A position or a version says nothing once its class has no use for it.
  const holdsData = ({ source = "" }: Column): boolean => !/#position$|\.version$/.test(source);
  const { gone, added } = unmatchedColumns(pair);
  const present = pair.after.columns.map(({ source }) => nameOf(source));
  const losing = [...gone.filter(holdsData).flatMap(sharesOf), ...abandonedShares(pair, renames)];
  return losing.map((column) => {
    const source = renamed(nameOf(column.source), renames);
    const place = `${pair.before.name}.${column.name}`;
    const effect = gone.some(({ name }) => name === column.name)
      ? `the column ${place} would be dropped with its data`
      : `its values in ${place} would no longer be read`;
    const unlikeness = (other: Column): number =>
      (other.type === column.type ? 0 : present.length) +
      Math.abs(
        pair.after.columns.indexOf(other) -
          pair.before.columns.findIndex(({ name }) => name === column.name),
      );
    const isAlike = (other: Column): boolean =>
      (targetOf(pair.before, column) === undefined) === (targetOf(pair.after, other) === undefined);
    if (added.some((other) => nameOf(other.source) === source && !isAlike(other)))
      return { source, effect, candidates: [pathOf(source)], isRecast: true };
    const arrivals = added
      .filter((other) => holdsData(other) && isAlike(other))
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

/** A choice that is merely removed is no loss: its column refuses the change while a row has it. */
export function lostChoices({ before, columns }: TablePair, renames: Renames): Loss[] {
  return [...columns].flatMap(([old, now]) => {
    const { removed, added } = choiceChange(old, now, renames);
    const place = `${before.name}.${old.name}`;
    const effect = now.items
      ? `it would be taken out of the lists in ${place}`
      : `the migration would fail on a row that has it in ${place}`;
    return (now.items || added.length > 0 ? removed : []).map((value) => ({
      source: `${nameOf(now.source)}:${value}`,
      effect,
      candidates: added,
    }));
  });
}

export function describeLoss({ source, effect, candidates: [to], isRecast }: Loss): Diagnostic {
  const [what, question] = isRecast
    ? ["changes between a value and a reference", "If its values are the ids"]
    : [
        source.includes(":") ? "is gone" : "is gone, or has a new id or target",
        "If it was renamed",
      ];
  return {
    message: `${source} ${what}: ${effect}`,
    hint: `${to ? `${question}: --rename ${source}=${to}\n` : ""}To accept that: --allow-data-loss`,
  };
}
