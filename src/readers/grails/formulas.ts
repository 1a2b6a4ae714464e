import type { Note } from "../../model/drafts/draft.js";
import { tokensOf } from "../../model/formulas.js";
import type { Classes, Imported } from "./classes.js";
import { constantOf } from "./constants.js";

/** What may stand before a bracket in SQLite, on which a new app runs and is tested. */
const BEFORE_BRACKET = new Set(
  `and as between by case distinct else exists filter from having in is join like not on or over select then union all
  using when where cast char varchar decimal numeric
  abs avg ceil ceiling coalesce concat concat_ws count date exp floor group_concat ifnull instr length ln log lower ltrim
  max min mod nullif power replace round rtrim sign sqrt string_agg substr substring sum time trim upper`.split(
    /\s+/,
  ),
);

/** The first function or operator in a formula that only some other database has. */
function foreignPartOf(formula: string): string | undefined {
  const tokens = tokensOf(formula).filter((token) => token.trim());
  return tokens.find(
    (token, index) =>
      /^(::|interval|ilike)$/i.test(token) ||
      (/^\p{L}/u.test(token) &&
        tokens[index + 1] === "(" &&
        !BEFORE_BRACKET.has(token.toLowerCase())),
  );
}

/**
 * The properties whose formula cannot be carried over, each with the note that says why. One that
 * was kept would fail every query of its class, or ask the old database for a column that it lacks.
 */
export function unusableFormulas(classes: Classes, { type }: Imported): Map<string, Note> {
  const notes = new Map<string, Note>();
  for (const { name, line, named } of classes.block(type, "mapping")) {
    const written = named.get("formula");
    if (!written) continue;
    const location = { file: type.location.file, line };
    const formula = constantOf(classes.project, type, written);
    if (typeof formula !== "string") {
      notes.set(name, { location, message: `${name} is left out: its formula is not a constant` });
      continue;
    }
    const foreign = foreignPartOf(formula);
    if (!foreign) continue;
    const message = `${name} is left out: its formula uses ${foreign}, which SQLite may lack`;
    notes.set(name, { location, message, source: formula.trim().split(/\r?\n/) });
  }
  return notes;
}
