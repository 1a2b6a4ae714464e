import type { Kysely, RawBuilder } from "kysely";
import type { Table } from "../../model/schema.js";

type Db = Kysely<unknown>;
type Sql = RawBuilder<Record<string, unknown>>;

/** Ends the name of every full-text index. One of another format counts as missing. */
export const SEARCH_FORMAT = "v1";

/** Starts the name of whatever a full-text index adds to a schema. */
export const SEARCH_PREFIX = "sangreal_search__";

/** Where a database keeps a table's words in the table itself. */
export const WORDS_COLUMN = `${SEARCH_PREFIX}${SEARCH_FORMAT}`;

/** A row with more characters is only marked in that column, and every search reads its text. */
export const MAX_STORED_TEXT = 50_000;

/** A table's full-text index, as the database has it. */
export interface SearchIndex {
  table: string;
  columns: string[];
  /** Set if it finds rows through a table of their keys. */
  hasKeyTable?: boolean;
}

/** One database's full-text indexes. A `word` is always one that `wordsIn` gave. */
export interface FullText {
  read(db: Db, table: string): Promise<SearchIndex | undefined>;
  /** The statements that make an index and fill it from the table's rows. */
  creation(table: Table, columns: string[]): string[];
  /** Leaves nothing of the table's index, whether it is whole, damaged or absent. */
  drop(db: Db, table: string): Promise<void>;
  /** Whether the index has the rows that are not committed yet. */
  readonly seesOwnWrites: boolean;
  /** A query, through the index, for the keys of at least the rows that have all the words. */
  keysWith(index: SearchIndex, key: string[], words: string[]): Sql;
  /**
   * Set if the index can tell, without reading a row, that at least `count` rows have the words.
   * With `areWhole` it looks for just those words, which is quick however many rows have them.
   */
  reaches?(
    db: Db,
    index: SearchIndex,
    words: string[],
    count: number,
    areWhole: boolean,
  ): Promise<boolean>;
  /** Whether a row is among the keys of `keysWith`, in a form that has the database find the keys first. */
  isAmong(alias: string, key: string[], keys: Sql): Sql;
  /** Whether a word of the text starts so. It needs no index. */
  startsWord(text: Sql, word: string): Sql;
  /** Set if there is a `WORDS_COLUMN`. */
  stored?: {
    /** As `startsWord` for all of the index's columns, but faster. `inText` decides for a row that is only marked. */
    has(words: Sql, word: string, inText: Sql): Sql;
    /** From this share of rows, a word is found sooner by `has` alone. */
    commonShare: number;
  };
}
