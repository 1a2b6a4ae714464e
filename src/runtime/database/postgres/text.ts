import { sql } from "kysely";
import { foldCase, type Dialect, type Sql } from "../dialect.js";

const WESTERN_LETTERS = [..."àáâãäåæçèéêëìíîïðñòóôõöøœùúûüýþÿß"];

function replacing(text: Sql, letters: string[], form: (letter: string) => string): Sql {
  return letters
    .filter((letter) => form(letter) !== letter)
    .reduce<Sql>(
      (inner, letter) => sql`replace(${inner}, ${sql.lit(letter)}, ${sql.lit(form(letter))})`,
      text,
    );
}

/** SQL_ASCII holds bytes, and knows the case of no letter beyond ASCII. */
function foldBytes(text: Sql): Sql {
  return replacing(sql`upper(${text}::text collate "C")`, WESTERN_LETTERS, foldCase);
}

/** ICU knows the case of every alphabet, whatever locale the database was made with. */
export const caseCollation = (hasIcu: boolean): string => (hasIcu ? "und-x-icu" : "default");

/** How text is folded and sorted, which depends on the encoding that the database was made with. */
export function textRules(
  encoding: string,
  hasIcu: boolean,
): Pick<Dialect, "foldCase" | "textOrder"> {
  if (encoding === "SQL_ASCII") {
    const capitals = WESTERN_LETTERS.map(foldCase);
    const unaccented = (letter: string): string => letter.normalize("NFD").replace(/\p{Mn}/gu, "");
    return {
      foldCase: foldBytes,
      textOrder: (text) => replacing(foldBytes(text), capitals, unaccented),
    };
  }
  const collation = sql.id(caseCollation(hasIcu));
  const upper = (text: Sql): Sql => sql`upper(${text} collate ${collation})`;
  const folded = (text: Sql): Sql => sql`${upper(text)} collate "C"`;
  // Only Unicode can be normalized.
  if (encoding !== "UTF8") {
    return {
      foldCase: (text) => folded(sql`${text}::text`),
      textOrder: (text) => upper(sql`${text}::text`),
    };
  }
  const unaccented = (text: Sql): Sql =>
    sql`regexp_replace(normalize(${text}::text, NFD), '[\\u0300-\\u036f]', '', 'g')`;
  return {
    // The test is much quicker than the change, which hardly any text needs.
    foldCase: (text) =>
      folded(
        sql`case when ${text}::text is nfc normalized then ${text}::text else normalize(${text}::text, NFC) end`,
      ),
    // Normalizing is slow, and ASCII has no need of it.
    textOrder: (text) => sql`case when octet_length(${text}::text) = length(${text}::text)
      then upper(${text}::text collate "C") else ${folded(unaccented(text))} end`,
  };
}
