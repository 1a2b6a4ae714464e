import { sql } from "kysely";
import { named } from "../../../model/live-schema.js";
import type { Table } from "../../../model/schema.js";
import { run, type Db } from "../ddl.js";
import type { Sql } from "../dialect.js";
import { columnList } from "../fragments.js";
import { quote } from "../quote.js";
import { SEARCH_FORMAT, SEARCH_PREFIX, type FullText } from "../search.js";
import { PLAIN_LETTERS, plainText } from "../words.js";
import { tokensOf, unquote } from "./definition.js";

// An FTS5 table that triggers keep up to date. They use only what any SQLite has, so that other
// programs can write to the file.

const OPTIONS = `tokenize = "unicode61 remove_diacritics 2 categories 'Lu Ll Lt Nd'", detail = none, columnsize = 0`;
const EVENTS = ["insert", "update", "delete"];

/** The tokenizer takes accents off Latin letters only. */
const UNFOLDED = [...Object.keys(PLAIN_LETTERS), ..."άέήίόύώϊϋΐΰѐёѓїќѝйў"]
  .flatMap((letter) => [letter, letter.toUpperCase()])
  .filter((letter) => /^\P{ASCII}$/u.test(letter) && plainText(letter) !== letter.toLowerCase())
  .concat("ẞ", "ς");

/** The tokenizer sees no break between a Chinese or Korean character, or a new emoji, and a word after it. */
const HIDES_A_WORD = "*[\u3400-\ud7a3\u{10000}-\u{3ffff}][0-9A-Za-z\u00c0-\u1eff]*";
/** Marks a row with such a text, which every search then reads. */
const UNSPLIT = "0unsplit0";

/** The parser of an older SQLite refuses calls that are nested much deeper. */
const MAX_NESTED_CALLS = 12;

function nameOf(table: string, part = "words"): string {
  return `${SEARCH_PREFIX}${table}__${part}_${SEARCH_FORMAT}`;
}

/** A row's texts as one, for the tokenizer. */
function textOf(row: string, columns: string[]): string {
  const joined = columns.map((name) => `coalesce(${row}.${quote(name)}, '')`).join(" || ' ' || ");
  const letters = [...new Set(UNFOLDED)];
  const steps = [`s0(x) as (select ${joined})`];
  while (letters.length > 0) {
    const replaced = letters
      .splice(0, MAX_NESTED_CALLS)
      .reduce((inner, letter) => `replace(${inner}, '${letter}', '${plainText(letter)}')`, "x");
    steps.push(`s${steps.length}(x) as (select ${replaced} from s${steps.length - 1})`);
  }
  return `case when length(${joined}) = length(cast(${joined} as blob)) then ${joined}
    else (with ${steps.join(", ")} select x || case when x glob '${HIDES_A_WORD}' then ' ${UNSPLIT}' else '' end from s${steps.length - 1}) end`;
}

/** FTS5 knows a row by a number. Where the key is none, a table gives it one: `vacuum` may change a rowid. */
function numbering({ name, columns, primaryKey }: Table): {
  creation: string[];
  numberOf: (row: string) => string;
  add: string[];
  remove: string[];
} {
  const [first, ...others] = primaryKey;
  if (first === undefined) throw new Error(`${name} needs a primary key to be searchable`);
  if (others.length === 0 && named(columns, first)?.autoIncrement)
    return { creation: [], numberOf: (row) => `${row}.${quote(first)}`, add: [], remove: [] };
  const keys = quote(nameOf(name, "keys"));
  const key = primaryKey.map(quote);
  const isRow = (row: string): string =>
    key.map((column) => `${keys}.${column} is +${row}.${column}`).join(" and ");
  return {
    creation: [
      `create table ${keys} (sangreal_number integer primary key, ${key.join(", ")}, unique (${key.join(", ")}))`,
      `insert into ${keys} (${key.join(", ")}) select ${key.join(", ")} from ${quote(name)}`,
    ],
    numberOf: (row) => `(select sangreal_number from ${keys} where ${isRow(row)})`,
    add: [
      `insert into ${keys} (${key.join(", ")}) select ${key.map((column) => `new.${column}`).join(", ")}
    where not exists (select 1 from ${keys} where ${isRow("new")})`,
    ],
    remove: [`delete from ${keys} where ${isRow("old")}`],
  };
}

function creation(table: Table, columns: string[]): string[] {
  const words = quote(nameOf(table.name));
  const { numberOf, ...numbers } = numbering(table);
  const forget = (row: string): string => `delete from ${words} where rowid = ${numberOf(row)}`;
  const note = (row: string): string =>
    `insert into ${words} (rowid, words) select ${numberOf(row)}, ${textOf(row, columns)}`;
  // `insert or replace` removes a row without firing its trigger.
  const add = [...numbers.add, forget("new"), note("new")];
  const remove = [forget("old"), ...numbers.remove];
  const trigger = (event: string, steps: string[], when = ""): string =>
    `create trigger ${quote(nameOf(table.name, event))} after ${event} on ${quote(table.name)}${when} begin\n  ${steps.join(";\n  ")};\nend`;
  const isChanged = [...new Set([...table.primaryKey, ...columns])]
    .map((name) => `new.${quote(name)} is not old.${quote(name)} collate binary`)
    .join(" or ");
  return [
    ...numbers.creation,
    `create virtual table ${words} using fts5 (words, ${OPTIONS})`,
    `${note("t")} from ${quote(table.name)} as t`,
    trigger("insert", add),
    trigger("update", [...remove, ...add], ` when ${isChanged}`),
    trigger("delete", remove),
  ];
}

/** The columns that `textOf` joins in a trigger. */
function columnsIn(trigger: string): string[] {
  const tokens = tokensOf(trigger);
  const names = tokens.filter(
    (_, place) => tokens.slice(Math.max(place - 3, 0), place).join("") === "coalesce(new.",
  );
  return [...new Set(names.map(unquote))];
}

function drop(db: Db, table: string): Promise<void> {
  return run(
    db,
    ...EVENTS.map((event) => `drop trigger if exists ${quote(nameOf(table, event))}`),
    ...["words", "keys"].map((part) => `drop table if exists ${quote(nameOf(table, part))}`),
  );
}

export const sqliteFullText: FullText = {
  creation,
  drop,
  seesOwnWrites: true,

  async read(db, table) {
    const needed = ["words", ...EVENTS];
    const names = [...needed, "keys"].map((part) => nameOf(table, part));
    const { rows } = await sql<{ name: string; sql: string }>`select name, sql from sqlite_master
      where name collate nocase in (${sql.join(names)})
        and (type = 'table' or tbl_name = ${table} collate nocase)`.execute(db);
    const find = (part: string): string | undefined => named(rows, nameOf(table, part))?.sql;
    if (!needed.every(find)) return undefined;
    return { table, columns: columnsIn(find("insert") ?? ""), hasKeyTable: Boolean(find("keys")) };
  },

  keysWith({ table, hasKeyTable }, key, words) {
    const query = `(${words.map((word) => `"${word}"*`).join(" ")}) OR "${UNSPLIT}"`;
    const numbers: Sql = sql`select rowid from ${sql.id(nameOf(table))}(${query})`;
    if (!hasKeyTable) return numbers;
    return sql`select ${columnList(undefined, key)} from ${sql.id(nameOf(table, "keys"))} where sangreal_number in (${numbers})`;
  },

  async reaches(db, { table }, words, count, areWhole) {
    const query = words.map((word) => `"${word}"${areWhole ? "" : "*"}`).join(" ");
    const last = sql`select 1 from ${sql.id(nameOf(table))}(${query}) limit 1 offset ${count - 1}`;
    return (await last.execute(db)).rows.length > 0;
  },

  isAmong: (alias, key, keys) => sql`(${columnList(alias, key)}) in (${keys})`,

  // A call into JavaScript is slow, and ASCII needs none.
  startsWord: (text, word) => sql`case when length(${text}) <> octet_length(${text})
    then sangreal_starts_word(${text}, ${word})
    else cast(${text} as text) like ${`%${word}%`} and ' ' || lower(${text}) glob ${`*[^a-z0-9]${word}*`} end`,
};
