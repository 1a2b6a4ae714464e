import { sql } from "kysely";
import { foldCase, type Sorting, type Sql } from "../dialect.js";
import { compareDecimal, decimalKey, decimalOrder } from "./decimals.js";

/** What text is sorted by. */
export function withoutCaseOrAccents(text: string): string {
  return foldCase(text.normalize("NFD").replace(/\p{Mn}/gu, ""));
}

export const isAscii = (text: Sql): Sql => sql`length(${text}) = length(cast(${text} as blob))`;

/**
 * An index cannot call a function of ours, or other programs could not write to the file. So it
 * replaces letters one by one, and knows a text whose letters are all in one of these groups.
 * Before 3.46, SQLite cannot read a file with more than about 24 calls inside each other.
 */
const ALPHABETS = [
  "äöüßåæøéÄÖÜÅÉ",
  "áàâãçéêíñóôõúüÁÉÍÑÓÚ",
  "àâçèéêëìîïòôœùûÀÇÈÉ",
  "ąćęłńóśźżĆÓŚŹŻ",
  "áčďéěíňóřšťúůýžČŘŠŽ",
  "çğıöşüÇİÖŞÜ",
];
/** As ranges for `glob`: these sort as they are. */
const UNCHANGED = " -~ÆØŁŒ€–—‘’“”„…一-鿿";

const UNPLACED: Sql = sql`x''`;

/** The SQL around each place where the text goes. It is long, so it is put together once. */
const REPLACING = ALPHABETS.map((letters) => {
  const [opening, closing] = [
    "replace(".repeat(letters.length),
    [...letters].map((letter) => `, '${letter}', '${withoutCaseOrAccents(letter)}')`).join(""),
  ];
  return ` when ? not glob '*[^${UNCHANGED}${letters}]*' then ${opening}upper(?)${closing}`;
})
  .join("")
  .split("?")
  .map((part) => sql.raw(part));

/** An absent text gets a number, which is less than every text. */
function textKey(text: Sql): Sql {
  return sql`case when ${text} is null then 0 when ${isAscii(text)} then upper(${text})${sql.join(REPLACING, text)} else ${UNPLACED} end`;
}

export const sqliteSorting: Sorting = {
  indexKey(value, kind) {
    if (kind === "value") return value;
    return kind === "text" ? textKey(value) : decimalKey(value);
  },
  cutsText: false,
  unplacedText: UNPLACED,
  decimalOrder,
  compareDecimal,
  joinEach: (rows, key, query) => sql`cross join ${rows} on (${key}) in (${query})`,
};
