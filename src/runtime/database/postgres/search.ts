import { sql } from "kysely";
import { fitName } from "../../../model/names.js";
import { run } from "../ddl.js";
import type { Sql } from "../dialect.js";
import { column, columnList } from "../fragments.js";
import { quote } from "../quote.js";
import {
  MAX_STORED_TEXT,
  SEARCH_FORMAT,
  SEARCH_PREFIX,
  WORDS_COLUMN,
  type FullText,
} from "../search.js";
import { ACCENTS, MAX_WORD_LENGTH, PLAIN_LETTERS, WORD_CHARACTERS } from "../words.js";
import { caseCollation } from "./text.js";

// A generated tsvector with a GIN index. The words are split here, since PostgreSQL's parser keeps
// an address or "-1042" whole, and only an extension would take accents off.

/** In place of the words of a row that is too long: a tsvector holds at most a megabyte. */
const TOO_LONG = "~";

/** What comes before and after a text to make `plainText` of it. */
function plainTextAround(hasIcu: boolean): [string, string] {
  const letters = Object.entries(PLAIN_LETTERS);
  return [
    `${"replace(".repeat(letters.length)}regexp_replace(normalize(lower(`,
    ` collate "${caseCollation(hasIcu)}") collate "C", NFD), '[${ACCENTS}]', '', 'g')` +
      letters.map(([letter, plain]) => `, '${letter}', '${plain}')`).join(""),
  ];
}

export function postgresFullText(hasIcu: boolean): FullText {
  const [before, after] = plainTextAround(hasIcu);
  const wordsOf = (columns: string[]): string => {
    const text = `(${columns.map((name) => `coalesce(${quote(name)}::text collate "C", '')`).join(" || ' ' || ")})`;
    const lowered = `case when length(${text}) = octet_length(${text}) then lower(${text})
      else ${before}(${text}::text)${after} end`;
    const cut = `regexp_replace(${lowered}, '([${WORD_CHARACTERS}]{${MAX_WORD_LENGTH}})[${WORD_CHARACTERS}]+', '\\1', 'g')`;
    return `array_to_tsvector(case when length(${text}) > ${MAX_STORED_TEXT} then '{${TOO_LONG}}'::text[]
      else array_remove(regexp_split_to_array(${cut}, '[^${WORD_CHARACTERS}]+'), '') end)`;
  };
  const mayHave = (stored: Sql, words: string[]): Sql =>
    sql`${stored} @@ ${`${words.map((word) => `'${word}':*`).join(" & ")} | '${TOO_LONG}'`}::tsquery`;

  return {
    seesOwnWrites: true,

    creation({ name }, columns) {
      const [table, stored] = [quote(name), quote(WORDS_COLUMN)];
      const index = quote(fitName(`${SEARCH_PREFIX}${name}__${SEARCH_FORMAT}`));
      return [
        `alter table ${table} add column ${stored} tsvector generated always as (${wordsOf(columns)}) stored`,
        // Every search would read the whole list of updates that are put off.
        `create index ${index} on ${table} using gin (${stored}) with (fastupdate = off)`,
        `analyze ${table}`,
      ];
    },

    drop: (db, table) =>
      run(db, `alter table ${quote(table)} drop column if exists ${quote(WORDS_COLUMN)}`),

    async read(db, table) {
      const { rows } = await sql<{ expression: string }>`
        select pg_get_expr(d.adbin, d.adrelid) as expression
        from pg_attribute a join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
        where a.attrelid = to_regclass(${quote(table)}) and a.attname = ${WORDS_COLUMN}`.execute(
        db,
      );
      const found = rows[0]?.expression.matchAll(/COALESCE\(+(?:"((?:[^"]|"")*)"|([^\s)]+))/g);
      if (!found) return undefined;
      const names = [...found].map(
        ([, quoted, bare = ""]) => quoted?.replaceAll('""', '"') ?? bare,
      );
      return { table, columns: [...new Set(names)] };
    },

    keysWith: ({ table }, key, words) =>
      sql`select ${columnList(undefined, key)} from ${sql.id(table)} where ${mayHave(column(undefined, WORDS_COLUMN), words)}`,

    // The planner expects some matches of any word, and would read the table in order until it had a page of them.
    isAmong: (alias, [first = ""], keys) =>
      sql`${column(alias, first)} = any(array(select ${sql.id(first)} from (${keys}) as found))`,

    startsWord(value, word) {
      const text = sql`(${value}::text)`;
      const lowered = sql`lower(${text} collate "C")`;
      const start = `(^|[^${WORD_CHARACTERS}])${word}`;
      return sql`case when length(${text}) <> octet_length(${text})
        then ${sql.raw(before)}${text}${sql.raw(after)} ~ ${start}
        else ${lowered} like ${`%${word}%`} and ${lowered} ~ ${start} end`;
    },

    stored: {
      has: (stored, word, inText) =>
        sql`(${mayHave(stored, [word])} and (not ${stored} @@ ${`'${TOO_LONG}'`}::tsquery or ${inText}))`,
      // The planner knows such words from its statistics, and uses the index where that pays.
      commonShare: 0.005,
    },
  };
}
