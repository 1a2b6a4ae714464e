import type { Kysely, RawBuilder } from "kysely";
import type { Row } from "./state.js";

export type Sql<Result = Row> = RawBuilder<Result>;

/** The SQL that differs between databases. */
export interface Dialect {
  /** Text with case folded, in every alphabet. */
  foldCase(text: Sql): Sql;
  /** What text is sorted by: case and accents are ignored. */
  textOrder(text: Sql): Sql;
  /** What a decimal is compared and sorted by. */
  decimalOrder(decimal: Sql): Sql;
  /** Case-sensitive; a backslash escapes `%` and `_`. */
  like(text: Sql, pattern: string): Sql;
  matches(text: Sql, pattern: string): Sql;
  listContains(list: Sql, item: string): Sql;
  violationIn(error: unknown): "unique" | "foreignKey" | undefined;
}

export interface Database {
  kysely: Kysely<unknown>;
  dialect: Dialect;
}

/** Folds as `Dialect.foldCase` does. Upper case, because lower case has two sigmas. */
export function foldCase(text: string): string {
  return text.normalize("NFC").toUpperCase();
}
