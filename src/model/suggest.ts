import { distance } from "fastest-levenshtein";

/** The known word that `typed` most likely means, if any is close. */
export function closest(typed: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.min(3, Math.floor(typed.length / 2))) + 1;
  for (const word of known) {
    const edits = distance(typed.toLowerCase(), word.toLowerCase());
    if (edits < bestDistance) [best, bestDistance] = [word, edits];
  }
  return best;
}

const MAX_LISTED = 24;

/** "Did you mean …?", or else a list of what is known. */
export function suggest(typed: string, known: Iterable<string>): string | undefined {
  const words = [...new Set(known)];
  const match = closest(typed, words);
  if (match) return `Did you mean ${match}?`;
  if (words.length === 0) return undefined;
  const more = words.length > MAX_LISTED ? ", …" : ".";
  return `Choose from: ${words.slice(0, MAX_LISTED).join(", ")}${more}`;
}
