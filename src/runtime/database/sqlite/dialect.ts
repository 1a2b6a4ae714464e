import { sql } from "kysely";
import { foldCase, type Dialect, type Sql } from "../dialect.js";
import { startsWord } from "../words.js";
import { DECIMAL_FUNCTIONS } from "./decimals.js";
import type { SqliteDatabase } from "./driver.js";
import { sqliteSorting } from "./sorting.js";
import { isAscii, withoutCaseOrAccents } from "./text-key.js";

export function addFunctions(database: SqliteDatabase): void {
  const functions = {
    ...DECIMAL_FUNCTIONS,
    sangreal_fold: foldCase,
    sangreal_order: withoutCaseOrAccents,
  };
  for (const [name, convert] of Object.entries(functions)) {
    database.function(name, { deterministic: true }, (value: unknown) =>
      value === null ? null : convert(String(value)),
    );
  }
  database.function("sangreal_starts_word", { deterministic: true }, (text: string, word: string) =>
    Number(startsWord(text, word)),
  );
  database.function("regexp", { deterministic: true }, (pattern: string, text: string | null) =>
    text === null ? null : Number(new RegExp(pattern, "u").test(text)),
  );
}

/** SQLite's own `upper` is much faster than a call into JavaScript, but knows only ASCII. */
function upperOr(name: string, text: Sql): Sql {
  return sql`case when ${isAscii(text)} then upper(${text}) else ${sql.raw(name)}(${text}) end`;
}

/** `like` ignores ASCII case in SQLite; `glob` does not. */
function toGlob(pattern: string): string {
  return pattern.replace(
    /\\(.)|([%_])|([*?[])/gs,
    (_, escaped?: string, wild?: string, special?: string) => {
      if (wild) return wild === "%" ? "*" : "?";
      const literal = escaped ?? special ?? "";
      return "*?[".includes(literal) ? `[${literal}]` : literal;
    },
  );
}

export const sqliteDialect: Dialect = {
  foldCase: (text) => upperOr("sangreal_fold", text),
  equalsIgnoringCase: (text, value) =>
    /^\p{ASCII}*$/u.test(value)
      ? sql`${text} = ${value} collate nocase`
      : sql`(length(${text}) = length(${value}) and ${upperOr("sangreal_fold", text)} = ${foldCase(value)})`,
  textOrder: (text) => upperOr("sangreal_order", text),
  sorting: sqliteSorting,
  like: (text, pattern) => sql`${text} glob ${toGlob(pattern)}`,
  quick: {
    // Without the cast, some builds match no text that was stored as a blob.
    like: (text, pattern) =>
      sql`cast(${text} as text) like ${pattern}${sql.raw(pattern.includes("\\") ? " escape '\\'" : "")}`,
    isBeyondAscii: (text) => sql`length(${text}) <> octet_length(${text})`,
    has: (text, letter) => sql`instr(${text}, ${sql.lit(letter)})`,
  },
  matches: (text, pattern) => sql`${text} regexp ${pattern}`,
  listContains: (list, item) =>
    sql`exists (select 1 from json_each(${list}) where value = ${item})`,
  listLength: (list) => sql`json_array_length(${list})`,
  gatherList: (value, order) =>
    sql`json_group_array(${value}${order ? sql` order by ${order}` : sql``})`,
  gatherMap: (key, value) => sql`json_group_object(${key}, ${value})`,
  nulls: { asc: "", desc: "" },
  emptyRow: "default values",
  onConflict: (key) => `on conflict (${key}) do update set`,
  needsReturning: false,
  nextInSequence: async () => undefined,
  // Any column can hold anything.
  misfitsIn({ name, type }) {
    if (type === "boolean") return sql`${sql.id(name)} not in (0, 1)`;
    return type === "instant" ? sql`typeof(${sql.id(name)}) in ('integer', 'real')` : undefined;
  },
  isMismatch: () => false,
  violationIn(error) {
    const message = error instanceof Error ? error.message : "";
    if (message.startsWith("UNIQUE constraint failed")) return "unique";
    if (/^(CHECK|NOT NULL) constraint failed/.test(message)) return "check";
    return message.startsWith("FOREIGN KEY constraint failed") ? "foreignKey" : undefined;
  },
};
