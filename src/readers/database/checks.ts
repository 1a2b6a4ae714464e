import { constrain, type ClassDraft, type FieldDraft } from "../../model/drafts/draft.js";
import { isNumeric, isText } from "../../model/value-types/index.js";

const BOUND = /^(.+?) ?(>=|<=|>|<) ?(-?\d{1,15}(?:\.\d+)?)$/;

const NOT_EMPTY = /^(?:length |char_length )?(?:b?trim )?(\S+) (?:(?:<>|!=) ''|> 0|>= 1)$/i;

function notEmptyIn(clause: string): string {
  const plain = clause
    .replace(/^\s*check|::(character varying|\w+)|[()"`]|both from/gi, " ")
    .replace(/\s+/g, " ")
    .trim();
  return NOT_EMPTY.exec(plain)?.[1] ?? "";
}

/** Bounds on numbers, and a refusal of empty text, become constraints. Any other check is reported, and left to the database. */
export function readCheck(
  draft: ClassDraft,
  clause: string,
  fieldOf: (column: string) => FieldDraft | undefined,
): void {
  const filled = fieldOf(notEmptyIn(clause));
  if (filled?.type.kind === "value" && isText(filled.type))
    return constrain(draft, filled.name, "blank", false);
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
