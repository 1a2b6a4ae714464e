import type { RenameStep } from "../../model/schema.js";
import { renamed, type Renames, type TablePair } from "./matching.js";

/** Old names by new. Those of an enum's values are left out. */
function inverted(renames: Renames): Renames {
  return new Map(
    [...renames]
      .filter(([from]) => !from.includes(":"))
      .map(([from, to]) => {
        const [owner, ...path] = from.split(".");
        return path.length === 0 ? [to, from] : [`${owner}.${to}`, path.join(".")];
      }),
  );
}

/** What keeps the names of classes and properties that rows hold, as the history's do, up to date. */
export function recordedRenames(pairs: TablePair[], renames: Renames): RenameStep[][] {
  const oldNames = inverted(renames);
  return pairs.flatMap(({ after: { name: table, recorded = {} } }) =>
    Object.entries(recorded).map(([column, names]) =>
      names.map((to) => ({
        kind: "value" as const,
        table,
        column,
        from: renamed(to, oldNames),
        to,
      })),
    ),
  );
}
