import { sql } from "kysely";
import { foldCase, type Sql } from "../dialect.js";

const fold = (text: string): string => foldCase(text.normalize("NFD").replace(/\p{Mn}/gu, ""));

/** By code, up to the end of the Latin letters. */
const KEYS = Array.from({ length: 0x180 }, (_, code) => fold(String.fromCharCode(code)));

/** What text is sorted by. Looking each letter up is quicker than normalizing. */
export function withoutCaseOrAccents(text: string): string {
  let key = "";
  for (let place = 0; place < text.length; place += 1) {
    const letter = KEYS[text.charCodeAt(place)];
    if (letter === undefined) return fold(text);
    key += letter;
  }
  return key;
}

export const isAscii = (text: Sql): Sql => sql`length(${text}) = length(cast(${text} as blob))`;

// An index cannot call a function of ours, or other programs could not write to the file. So it does
// the same in SQL, with a `replace` for each letter. Before 3.46, SQLite cannot open a file that has
// more than about 24 calls inside each other, so only the common letters have a call of their own.
// Four more calls take whichever other Latin letters the text has.

/** The key of a text that is beyond this. A blob is greater than every text. */
export const UNPLACED: Sql = sql`x''`;

const between = (first: string, last: string): string[] =>
  Array.from({ length: last.charCodeAt(0) - first.charCodeAt(0) + 1 }, (_, offset) =>
    String.fromCharCode(first.charCodeAt(0) + offset),
  );
const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const COMMON = "àáâãäçèéêíñóöúüß";
/** These are their own keys. */
const MARKS = "–—‘’“”€";
/** The key of each letter from `À` to `ſ`. That of `ŉ` is two letters, so it is left out below. */
const LATIN_KEYS = between("À", "ſ").map((letter) => withoutCaseOrAccents(letter).charAt(0));
/** Stands for the text, and is none of the letters here. */
const TEXT = "\0";

function definition(): string {
  const usual = quoted(between(" ", "~").join("") + COMMON + MARKS);
  const firstBut = (known: string): string => `substr(ltrim(${TEXT}, ${known}), 1, 1)`;
  const lastBut = (known: string): string => `substr(rtrim(${TEXT}, ${known}), -1)`;
  const [first, last] = [firstBut(usual), lastBut(usual)];
  const rare = [first, last, firstBut(`${usual} || ${first}`), lastBut(`${usual} || ${last}`)];
  const keyOf = (letter: string): string =>
    `substr(${quoted(LATIN_KEYS.join(""))}, unicode(${letter}) - unicode('À') + 1, 1)`;
  const withoutCommon = [...COMMON].reduce(
    (text, letter) => `replace(${text}, '${letter}', '${withoutCaseOrAccents(letter)}')`,
    `upper(${TEXT})`,
  );
  const withoutRare = rare.reduce(
    (text, letter) => `replace(${text}, ${letter}, ${keyOf(letter)})`,
    withoutCommon,
  );
  return `
    when ${TEXT} not glob '*[^ -~${COMMON}${MARKS}]*' then ${withoutCommon}
    when ${TEXT} not glob '*[^ -~À-ňŊ-ſ${MARKS}]*' and ltrim(${TEXT}, ${[usual, ...rare].join(" || ")}) = ''
    then ${withoutRare}`;
}

let latinCases: Sql[] | undefined;

/** What an index holds of a text. An absent one gets a number, which is less than every text. */
export function textKey(text: Sql): Sql {
  latinCases ??= definition()
    .split(TEXT)
    .map((part) => sql.raw(part));
  // For a required column, a `where` would drop an `is null`, and so no longer match the index.
  return sql`case when typeof(${text}) = 'null' then 0 when ${isAscii(text)} then upper(${text})
    ${sql.join(latinCases, text)} else ${UNPLACED} end`;
}
