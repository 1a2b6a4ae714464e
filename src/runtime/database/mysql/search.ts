import { sql } from "kysely";
import { run, type Db } from "../ddl.js";
import { columnList } from "../fragments.js";
import { MAX_STORED_TEXT, WORDS_COLUMN, type FullText, type SearchIndex } from "../search.js";
import { ACCENTS, MAX_WORD_LENGTH, PLAIN_LETTERS, plainText, WORD_CHARACTERS } from "../words.js";

// A generated column with a FULLTEXT index. Its collation ignores accents, as the table's does not.

/** Starts each stored word, so that none is a stop word or below the server's minimum length. */
const LEAD = "zzz";
/** In place of the words of a row that is too long: regular expressions have a time limit. */
const TOO_LONG = "toolong";

const quote = (name: string): string => `\`${name.replaceAll("`", "``")}\``;

/** What comes before and after a text to put it in small letters, with `PLAIN_LETTERS` replaced. */
const BEFORE = `${"replace(".repeat(Object.keys(PLAIN_LETTERS).length + 1)}lower(convert(`;
const AFTER = ` using utf8mb4) collate utf8mb4_bin)${Object.entries({ ...PLAIN_LETTERS, ẞ: "ss" })
  .map(([letter, plain]) => `, '${letter}', '${plain}')`)
  .join("")}`;

function wordsOf(columns: string[]): string {
  const text = `concat_ws(' ', '', ${columns.map((name) => `convert(${quote(name)} using utf8mb4) collate utf8mb4_bin`).join(", ")})`;
  const replacements = [
    [`[${ACCENTS}]`, ""],
    [`[^${WORD_CHARACTERS}]+`, ` ${LEAD}`],
    [`(?<=[^ ]{${LEAD.length + MAX_WORD_LENGTH}})[^ ]+`, ""],
  ];
  const words = replacements.reduce(
    (inner, [pattern, replacement]) => `regexp_replace(${inner}, '${pattern}', '${replacement}')`,
    BEFORE + text + AFTER,
  );
  return `if(char_length(${text}) > ${MAX_STORED_TEXT}, '${TOO_LONG}', ${words})`;
}

let accented: Map<string, string> | undefined;

/** A letter and its forms with accents, since a regular expression takes no notice of a collation. */
function formsOf(letter: string): string {
  if (!accented) {
    accented = new Map();
    const all = Array.from({ length: 0x2000 }, (_, code) => String.fromCodePoint(code)).join("");
    for (const [form] of all.matchAll(new RegExp(`[${WORD_CHARACTERS}]`, "gu")))
      accented.set(plainText(form), (accented.get(plainText(form)) ?? "") + form);
  }
  return accented.get(letter) ?? letter;
}

async function read(db: Db, table: string): Promise<SearchIndex | undefined> {
  const here = sql`table_schema = database() and table_name = ${table} and column_name = ${WORDS_COLUMN}`;
  const { rows } = await sql<{ expression: string }>`
    select generation_expression as expression from information_schema.columns
    where ${here} and exists (select 1 from information_schema.statistics where ${here})`.execute(
    db,
  );
  const found = rows[0]?.expression.matchAll(/`((?:[^`]|``)*)`/g);
  if (!found) return undefined;
  const names = [...found].map(([, name = ""]) => name.replaceAll("``", "`"));
  return { table, columns: [...new Set(names)] };
}

export const mysqlFullText: FullText = {
  read,
  seesOwnWrites: false,

  creation({ name }, columns) {
    const stored = quote(WORDS_COLUMN);
    return [
      `alter table ${quote(name)} add column ${stored} mediumtext character set utf8mb4 collate utf8mb4_general_ci
  generated always as (${wordsOf(columns)}) stored invisible, add fulltext index ${stored} (${stored})`,
    ];
  },

  async drop(db, table) {
    const { rows } = await sql`select 1 from information_schema.columns
      where table_schema = database() and table_name = ${table} and column_name = ${WORDS_COLUMN}`.execute(
      db,
    );
    if (rows.length > 0)
      await run(db, `alter table ${quote(table)} drop column ${quote(WORDS_COLUMN)}`);
  },

  keysWith({ table }, key, words) {
    const query = `(${words.map((word) => `+${LEAD}${word}*`).join(" ")}) ${TOO_LONG}`;
    return sql`select ${columnList(undefined, key)} from ${sql.id(table)}
      where match (${sql.id(WORDS_COLUMN)}) against (${query} in boolean mode)`;
  },

  isAmong: (alias, key, keys) => sql`(${columnList(alias, key)}) in (${keys})`,

  startsWord(text, word) {
    const letters = [...word].map((letter) => `[${formsOf(letter)}]`).join(`[${ACCENTS}]*`);
    const start = `(^|[^${WORD_CHARACTERS}${ACCENTS}])${letters}`;
    return sql`${sql.raw(BEFORE)}${text}${sql.raw(AFTER)} regexp ${start}`;
  },

  stored: {
    has: (stored, word, inText) =>
      sql`(${stored} like ${`% ${LEAD}${word}%`} or (${stored} = ${TOO_LONG} and ${inText}))`,
    commonShare: 0.1,
  },
};
