import type { CompiledQuery, Kysely, LogEvent, RawBuilder } from "kysely";
import type { LiveColumn } from "../../model/live-schema.js";
import type { SortKind } from "../../model/schema.js";
import type { Db, Ddl } from "./ddl.js";

/** Values by column name, as the database holds them. */
export type Row = Record<string, unknown>;

export type Sql<Result = Row> = RawBuilder<Result>;

export type Operator = "<" | "<=" | ">" | ">=" | "in";

/** How a database sorts and bounds values, with a sort index and without. */
export interface Sorting {
  /** What a sort index holds of a value. Its text is a stored format: a query has to repeat it exactly. */
  indexKey(value: Sql, kind: SortKind): Sql;
  /** Whether the key of a long text is only its start. */
  cutsText: boolean;
  /** The key of the texts that an index cannot put in order. It is greater than every other. */
  unplacedText?: Sql;
  /** What a decimal that has no index is sorted by. */
  decimalOrder(decimal: Sql): Sql[];
  /** Compares a decimal exactly. Only `in` takes several numerals. */
  compareDecimal(decimal: Sql, operator: Operator, numerals: string[], isIndexed: boolean): Sql;
  /** Absent if the database has no way to stop a join after its first rows. */
  joins?: {
    /** A table of a query's rows, whose order a join can rely on. */
    inOrder(query: Sql): Sql;
    /** Joins each row so far to those of `rows` whose `key` a query gives. */
    each(rows: Sql, key: Sql, query: Sql): Sql;
  };
  /** Set if it has no statistics, and so cannot tell a bound that few rows meet. */
  guessesRanges?: true;
  /** A query for a `stamp` that changes when rows may have been written past the foreign keys. */
  uncheckedWrites?: Sql;
}

/** The SQL that differs between databases. */
export interface Dialect {
  /** Text with case folded, in every alphabet. */
  foldCase(text: Sql): Sql;
  /** Finds at least what an index that ignores case would refuse. */
  equalsIgnoringCase(text: Sql, value: string): Sql;
  /**
   * Where that would read the whole table: a query for a column's values that equal one but for
   * case. Undefined if the table lacks the index that it needs.
   */
  caselessSearch?(
    db: Db,
    table: string,
    column: string,
  ): Promise<((value: string) => Sql) | undefined>;
  /** What text is sorted by: case and accents are ignored. */
  textOrder(text: Sql): Sql;
  sorting: Sorting;
  /** Case-sensitive; a backslash escapes `%` and `_`. */
  like(text: Sql, pattern: string): Sql;
  /** Tests that are much quicker than `foldCase`, if the database has any. */
  quick?: {
    /** For a pattern of ASCII in capitals. It ignores the case of ASCII only. */
    like(text: Sql, pattern: string): Sql;
    isBeyondAscii(text: Sql): Sql;
    has(text: Sql, letter: string): Sql;
  };
  matches(text: Sql, pattern: string): Sql;
  listContains(list: Sql, item: string): Sql;
  listLength(list: Sql): Sql;
  /** Aggregates that give JSON text. */
  gatherList(value: Sql, order?: Sql): Sql;
  gatherMap(key: Sql, value: Sql): Sql;
  /** What follows a sort term so that absent values come first, or with `desc` last. */
  nulls: Record<"asc" | "desc", string>;
  /** What follows the table in an insert that names no column. */
  emptyRow: string;
  /** What turns an insert into an update where the key is taken. */
  onConflict(key: string): string;
  /** Whether an insert has to ask for the new id. */
  needsReturning: boolean;
  /** A query for the next value of a sequence, as `id`. Undefined if there is no such sequence. */
  nextInSequence(db: Db, name: string): Promise<Sql | undefined>;
  /** A query for the number that a column last got, as `id`. Undefined unless the table may divert its inserts, which then return nothing. */
  lastDivertedId?(db: Db, table: string, column: string): Promise<Sql | undefined>;
  /** Finds the values that belie a column's type. Undefined if the database lets in none. */
  misfitsIn(column: LiveColumn): Sql | undefined;
  /** Whether the database refused to compare a column with a value that it could never hold. */
  isMismatch(error: unknown): boolean;
  violationIn(error: unknown): "unique" | "foreignKey" | "check" | undefined;
}

export interface Database {
  kysely: Kysely<unknown>;
  dialect: Dialect;
  ddl: Ddl;
  /** How many connections there can be to a server. */
  poolSize?: number;
  /**
   * A query's rows as they are at one moment, `size` at a time, on a connection that is held until
   * the iteration ends. Undefined where an ordinary query has to do, or does as well.
   */
  cursor(query: CompiledQuery, size: number): Promise<AsyncIterable<Row[]> | undefined>;
  /** Changes with every write, by any process. Undefined while that cannot be told. */
  stamp?(): string | undefined;
}

/** Text as a part of a pattern for `Dialect.like`, in which it stands for itself. */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}

/** Folds as `Dialect.foldCase` does. Upper case, because lower case has two sigmas. */
export function foldCase(text: string): string {
  return text.normalize("NFC").toUpperCase();
}

export interface OpenOptions {
  readOnly?: boolean;
  log?: (event: LogEvent) => void;
}
