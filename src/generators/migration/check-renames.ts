import { UsageError } from "../../model/diagnostics.js";
import { sharesOf, type Table } from "../../model/schema.js";
import { suggest } from "../../model/suggest.js";
import { choiceChange, choicesOf, splitChoice, stores } from "./choices.js";
import { nameOf, renamed, targetOf, type Renames, type TablePair } from "./matching.js";

export const sourcesOf = (tables: Table[]): string[] =>
  tables.flatMap(({ sources = [], columns, discriminator }) => [
    ...sources,
    ...Object.keys(discriminator?.values ?? {}),
    ...columns.flatMap(sharesOf).map(({ source }) => nameOf(source)),
  ]);

/** Whether a property keeps its values while it becomes a reference, or ceases to be one. */
function isRecast(source: string, pairs: TablePair[]): boolean {
  return pairs.some(({ before, after, columns }) =>
    [...columns].some(
      ([old, now]) =>
        nameOf(now.source) === source && !targetOf(before, old) !== !targetOf(after, now),
    ),
  );
}

function checkChoice(
  [property, from]: [string, string],
  to: string,
  pairs: TablePair[],
  renames: Renames,
): void {
  const [old, now] =
    pairs
      .flatMap(({ columns }) => [...columns])
      .find(([, column]) => choicesOf(column) && stores(column, property, renames)) ?? [];
  if (!old || !now)
    throw new UsageError(`--rename: ${property} is not a choice that the last migration has`);
  const [before, after = []] = [choicesOf(old), choicesOf(now)];
  if (before && !before.includes(from))
    throw new UsageError(
      `--rename: in the last migration, ${property} has no value ${from}`,
      suggest(from, before),
    );
  if (!after.includes(to))
    throw new UsageError(`--rename: ${property} has no value ${to}`, suggest(to, after));
  const isReused = [...choiceChange(old, now, renames).replaced.values()].includes(from);
  if (now.sharers && after.includes(from) && !isReused)
    throw new UsageError(
      `--rename: ${from} is still a value of the column that ${property} shares with a sibling class`,
      "Rename it in all of them.",
    );
}

/** Refuses a `--rename` that names nothing, or would do nothing. */
export function checkRenames(
  before: Table[],
  after: Table[],
  pairs: TablePair[],
  renames: Renames,
): void {
  const [old, now] = [sourcesOf(before), sourcesOf(after)];
  for (const [from, to] of renames) {
    const choice = splitChoice(from);
    if (choice) {
      checkChoice(choice, to, pairs, renames);
      continue;
    }
    if (renamed(from, renames) === from && isRecast(from, pairs)) continue;
    const others = new Map([...renames].filter(([key]) => key !== from));
    const affected = old.filter((source) => renamed(source, renames) !== renamed(source, others));
    if (renamed(from, renames) === from && old.includes(from))
      throw new UsageError(
        `--rename: ${from} would keep its name, and a rename does not move values to another table`,
        "Use --allow-data-loss, then edit the migration to copy them before the column is dropped.",
      );
    if (affected.length === 0)
      throw new UsageError(`--rename: the last migration has no ${from}`, suggest(from, old));
    if (!affected.some((source) => now.includes(renamed(source, renames)))) {
      throw new UsageError(
        `--rename: the classes have no ${renamed(from, renames)}`,
        suggest(from.replace(/[^.]*$/, to), now),
      );
    }
  }
}
