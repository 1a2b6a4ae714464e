import { dialect } from "../../database/connection.js";
import { escapeLike, foldCase, type Sql } from "../../database/dialect.js";
import { allOf, anyOf } from "../../database/fragments.js";

/** The characters beyond ASCII that have some of it once folded: ß gives SS, and ẗ gives T and an accent. */
export const FOLDED_TO_ASCII = "ßıŉſǰẖẗẘẙẚ\u037e\u1fef\u212aﬀﬁﬂﬃﬄﬅﬆ";

/** What in a folded text may have come from one of those. */
const MAY_HAVE_BEEN_FOLDED =
  /[FIKS;`]|(?<=F|^)L|(?<=S|^)T|[AHJTWY](?=\P{ASCII}|$)|(?<=\P{ASCII}|^)N/gu;

const inAscii = (pattern: string): string =>
  `%${pattern}%`.replace(/\P{ASCII}/gu, "%").replace(/(?<!\\)%+/g, "%");

/**
 * Patterns of ASCII for the texts that have a folded part in them. Each of them matches `any`, and
 * one with nothing from `FOLDED_TO_ASCII` matches `usual`.
 */
export function quickPatterns(folded: string): { any: string; usual: string } {
  return {
    any: inAscii(escapeLike(folded).replace(MAY_HAVE_BEEN_FOLDED, "%")),
    usual: inAscii(escapeLike(folded)),
  };
}

/** Whether a letter, once folded, could be in the folded part, or overlap one of its ends. */
export function mayGive(letter: string, folded: string): boolean {
  const given = foldCase(letter);
  const overlaps = (size: number): boolean =>
    folded.startsWith(given.slice(-size)) || folded.endsWith(given.slice(0, size));
  return folded.includes(given) || given.includes(folded) || [1, 2].some(overlaps);
}

/** Folding every alphabet is slow, so most rows are first ruled out by quicker tests. */
export function containsInAnyCase(text: Sql, part: string): Sql {
  const folded = foldCase(part);
  const contains = dialect().like(dialect().foldCase(text), `%${escapeLike(folded)}%`);
  const { quick } = dialect();
  if (!quick) return contains;
  const { any, usual } = quickPatterns(folded);
  const sources = [...FOLDED_TO_ASCII].filter((letter) => mayGive(letter, folded));
  const hasSource = anyOf(sources.map((letter) => quick.has(text, letter)));
  return allOf([
    any === "%" ? undefined : quick.like(text, any),
    /\P{ASCII}/u.test(folded) ? quick.isBeyondAscii(text) : undefined,
    any === usual
      ? undefined
      : anyOf([quick.like(text, usual), allOf([quick.isBeyondAscii(text), hasSource])]),
    contains,
  ]);
}
