import { constrain, type ClassDraft, type FieldDraft } from "../../model/drafts/draft.js";
import { isNumeric } from "../../model/value-types/index.js";

const BOUND = /^(.+?) ?(>=|<=|>|<) ?(-?\d{1,15}(?:\.\d+)?)$/;

/** Bounds on numbers become constraints. Any other check is reported, and left to the database. */
export function readCheck(
  draft: ClassDraft,
  clause: string,
  fieldOf: (column: string) => FieldDraft | undefined,
): void {
  const bounds = clause
    .replace(/^\s*check|::(double precision|\w+)|[()"`']/gi, "")
    .replace(/^(.+) between (\S+) and /i, "$1 >= $2 and $1 <= ")
    .split(/ and /i)
    .map((each) => {
      const [, column = "", operator = "", limit] = BOUND.exec(each.trim()) ?? [];
      const field = fieldOf(column);
      return field?.type.kind === "value" && isNumeric(field.type)
        ? { name: field.name, operator, limit: Number(limit) }
        : undefined;
    });
  if (bounds.includes(undefined))
    return void draft.notes.push({
      location: draft.location,
      message: `only the database checks ${clause}`,
    });
  for (const { name, operator, limit } of bounds.flatMap((each) => each ?? [])) {
    constrain(draft, name, operator.startsWith(">") ? "min" : "max", limit);
    if (!operator.endsWith("=")) constrain(draft, name, "notEqual", limit);
  }
}
