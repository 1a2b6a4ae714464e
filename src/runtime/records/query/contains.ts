import { dialect } from "../../database/connection.js";
import { foldCase, type Sql } from "../../database/dialect.js";
import { allOf } from "../../database/fragments.js";

/**
 * What a letter beyond ASCII may have been folded to: ß to SS, ı to I, ﬂ to FL, ẗ to T and an accent,
 * ŉ to ʼN, the Greek question mark to a semicolon. And every character beyond ASCII itself.
 */
const UNCERTAIN =
  /\P{ASCII}|[FIKS;`]|(?<=F|^)L|(?<=S|^)T|[AHJTWY](?=\P{ASCII}|$)|(?<=\P{ASCII}|^)N/gu;

const escaped = (text: string): string => text.replace(/[\\%_]/g, "\\$&");

/** A pattern that every text with the folded part in it matches, though only ASCII's case is ignored. */
export function roughPattern(folded: string): string {
  return `%${escaped(folded).replace(UNCERTAIN, "%")}%`.replace(/(?<!\\)%+/g, "%");
}

/** Folding every alphabet is slow, so most rows are first ruled out by the database's own `like`. */
export function containsInAnyCase(text: Sql, part: string): Sql {
  const folded = foldCase(part);
  const rough = roughPattern(folded);
  return allOf([
    rough === "%" ? undefined : dialect().likeInAsciiCase?.(text, rough),
    dialect().like(dialect().foldCase(text), `%${escaped(folded)}%`),
  ]);
}
