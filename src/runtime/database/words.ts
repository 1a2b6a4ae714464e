// What a word is to a full-text search. Each database has the same rules in SQL, and its indexes
// store their result: a change here needs a new SEARCH_FORMAT.

/** The letters of the alphabets that have capitals, and the digits, as a regular expression's ranges. */
export const WORD_CHARACTERS =
  "0-9a-z\u00df-\u00f6\u00f8-\u02af\u0390-\u03ce\u0430-\u0481\u048a-\u052f\u0561-\u0586\u1e00-\u1eff";

export const ACCENTS = "\u0300-\u036f";

/** Of a longer word, only the start counts. */
export const MAX_WORD_LENGTH = 64;

/** The small letters that stand for others, though they have no accent to take off. */
export const PLAIN_LETTERS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ı: "i",
  ς: "σ",
  "\u00b5": "\u03bc",
};

const ACCENT = new RegExp(`[${ACCENTS}]`, "gu");
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}]`, "gu");
const WORD = new RegExp(`[${WORD_CHARACTERS}]+`, "gu");

/** In small letters, with no accents. */
export function plainText(text: string): string {
  return text
    .toLowerCase()
    .normalize("NFD")
    .replace(ACCENT, "")
    .replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .normalize("NFC");
}

export function wordsIn(text: string): string[] {
  return (plainText(text).match(WORD) ?? []).map((word) => word.slice(0, MAX_WORD_LENGTH));
}

/** Whether a word of the text starts so. */
export function startsWord(text: string, start: string): boolean {
  return plainText(text).includes(start) && wordsIn(text).some((word) => word.startsWith(start));
}

/** The runs of other letters, such as Chinese or Thai, in which nothing shows where a word starts. */
export function otherScriptsIn(text: string): string[] {
  const rest = plainText(text).replace(WORD, " ");
  return rest.match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? [];
}
