import { searchedTexts } from "../../../model/search.js";
import type { Property } from "../../../model/types.js";
import { currentDatabase } from "../../database/connection.js";
import { foldCase } from "../../database/dialect.js";
import { allOf, anyOf, column, keyIn, MAIN } from "../../database/fragments.js";
import { otherScriptsIn, startsWord, wordsIn } from "../../database/words.js";
import type { Entity } from "../entity.js";
import { keyColumnsOf } from "../ids.js";
import { containsInAnyCase } from "./contains.js";
import { startsWords, type Match } from "./full-text.js";
import { keysOf } from "./where.js";

const MAX_SEARCH_WORDS = 10;
const MAX_WORD_STARTS = 20;

export function searchedProperties({ spec }: Entity): Property[] {
  return searchedTexts(spec);
}

/** What a text must have to match a search. */
interface Terms {
  /** Each at the start of a word. */
  starts: string[];
  /** Each anywhere. */
  parts: string[];
}

function termsOf({ spec }: Entity, search: string): Terms {
  const typed = search
    .replaceAll("\0", " ")
    .split(/\s+/)
    .filter(Boolean)
    .slice(0, MAX_SEARCH_WORDS);
  if (!spec.isSearchable || !currentDatabase().ddl.fullText) return { starts: [], parts: typed };
  const starts = [...new Set(typed.flatMap(wordsIn))].slice(0, MAX_WORD_STARTS);
  const parts = typed.flatMap(otherScriptsIn).slice(0, MAX_SEARCH_WORDS);
  return { starts, parts: starts.length + parts.length > 0 ? parts : typed };
}

/**
 * Each word must occur in some text that the pages show, or the whole must be `#` and the id.
 * `firstRows` is set if only so many are wanted, in the order of their ids.
 */
export async function matchOf(
  entity: Entity,
  search: string,
  { only, firstRows }: { only?: Property[]; firstRows?: number },
): Promise<Match> {
  const properties = searchedProperties(entity).filter((each) => only?.includes(each) ?? true);
  const { starts, parts } = termsOf(entity, search);
  const { fullText } = currentDatabase().ddl;
  const keys = keysOf(entity, [/^#(.+)/.exec(search.trim())?.[1]]);
  const isRecord = keyIn(MAIN, keyColumnsOf(entity), keys);
  // As a word, #12 would also bring up every text with a number that starts so.
  if (starts.length > 0 && keys.length > 0 && /^#\d+$/.test(search.trim()))
    return { condition: isRecord };
  const words =
    fullText && starts.length > 0
      ? await startsWords(fullText, entity, properties, starts, firstRows)
      : undefined;
  const matches = allOf([
    words?.condition,
    ...parts.map((part) =>
      anyOf(properties.map((property) => containsInAnyCase(column(MAIN, property.column), part))),
    ),
  ]);
  return {
    condition: keys.length > 0 ? anyOf([matches, isRecord]) : matches,
    reaches: parts.length === 0 ? words?.reaches : undefined,
  };
}

/** Whether a text would match a search of the class. */
export function matchesSearch(entity: Entity, text: string, search: string): boolean {
  const { starts, parts } = termsOf(entity, search);
  return (
    starts.every((start) => startsWord(text, start)) &&
    parts.every((part) => foldCase(text).includes(foldCase(part)))
  );
}
