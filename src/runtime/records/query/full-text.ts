import { sql } from "kysely";
import { sameName } from "../../../model/live-schema.js";
import type { Property } from "../../../model/types.js";
import { currentKysely, execute, isInTransaction } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import { allOf, anyOf, column, MAIN } from "../../database/fragments.js";
import { WORDS_COLUMN, type FullText, type SearchIndex } from "../../database/search.js";
import { log } from "../../support/log.js";
import type { Entity } from "../entity.js";
import { keyColumnsOf } from "../ids.js";
import { isPlainTable, rowsAs, tableWith } from "../layout.js";

// Each row is judged by its own text, and an index only says which rows to look at. So the answer
// is the same with no index, and with one that also holds texts which this search must not see.

/** An index reads every match of a word, so it is not asked for one that this share of rows has. */
const COMMON_SHARE = 0.1;
/** Nor does it count the starts of words that this share has. */
const COUNTED_SHARE = 0.3;
const SAMPLED_ROWS = 500;
/** A page in the order of ids is found sooner by reading this many rows than by listing as many matches. */
const FEW_ROWS = 2000;

/** A search, as SQL. */
export interface Match {
  condition: Sql;
  /** True only if at least so many of the table's rows match. False settles nothing. */
  reaches?: (count: number) => Promise<boolean>;
}

const warned = new WeakSet<Entity>();

const hasAll = (names: string[], wanted: string[]): boolean =>
  wanted.every((each) => names.some((name) => sameName(name, each)));

/** One for each table with some of the columns; none unless together they hold them all. */
async function indexesOn(
  fullText: FullText,
  entity: Entity,
  columns: string[],
): Promise<SearchIndex[]> {
  if (entity.spec.isView || (!fullText.seesOwnWrites && isInTransaction())) return [];
  const indexes: SearchIndex[] = [];
  for (const table of new Set(columns.map((name) => tableWith(entity, [name])))) {
    const index = await fullText.read(currentKysely(), table);
    const own = columns.filter((name) => tableWith(entity, [name]) === table);
    if (!index || !hasAll(index.columns, own)) {
      if (!warned.has(entity))
        log.warn(
          `${table} has no full-text index on ${own.join(", ")}, so a search reads every row. To see its SQL: sangreal schema-export`,
        );
      warned.add(entity);
      return [];
    }
    indexes.push(index);
  }
  return indexes;
}

/** For each condition, the share of the table's first rows that meet it. */
async function sharesOf(entity: Entity, conditions: Sql[]): Promise<number[]> {
  const flags = conditions.map(
    (condition, place) => sql`case when ${condition} then 1 end as ${sql.id(`has${place}`)}`,
  );
  const counts = conditions.map((_, place) => {
    const name = sql.id(`has${place}`);
    return sql`count(${name}) as ${name}`;
  });
  const { rows } = await execute(sql`select ${sql.join(counts)}
    from (select ${sql.join(flags)} from ${rowsAs(entity, MAIN)} limit ${sql.lit(SAMPLED_ROWS)}) as sampled`);
  return conditions.map((_, place) => Number(rows[0]?.[`has${place}`]) / SAMPLED_ROWS);
}

/** The condition that leads the database through the indexes, to at least the rows with the words. */
function narrowing(
  fullText: FullText,
  entity: Entity,
  indexes: SearchIndex[],
  words: string[],
): Sql {
  const key = keyColumnsOf(entity);
  // A record that is spread over several tables may have each word in another.
  const groups = indexes.length > 1 ? words.map((word) => [word]) : [words];
  return allOf(
    groups.map((group) => {
      const found = indexes.map((index) => fullText.keysWith(index, key, group));
      return fullText.isAmong(MAIN, key, sql`${sql.join(found, sql` union `)}`);
    }),
  );
}

/**
 * The rows in which, for each of the words, one of the properties has a word that starts so.
 * `firstRows` is set if only so many are wanted, in the order of their ids.
 */
export async function startsWords(
  fullText: FullText,
  entity: Entity,
  properties: Property[],
  words: string[],
  firstRows = Infinity,
): Promise<Match> {
  const columns = properties.map((property) => property.column);
  const inText = (word: string): Sql =>
    anyOf(columns.map((name) => fullText.startsWord(column(MAIN, name), word)));
  const indexes = await indexesOn(fullText, entity, columns);
  const [first] = indexes;
  if (!first) return { condition: allOf(words.map(inText)) };

  const isExact = indexes.length === 1 && hasAll(columns, first.columns);
  const stored = isPlainTable(entity) ? fullText.stored : undefined;
  const has = (word: string): Sql =>
    allOf([
      stored?.has(column(MAIN, WORDS_COLUMN), word, inText(word)),
      stored && isExact ? undefined : inText(word),
    ]);
  const hasWords = allOf(words.map(has));
  const sampled = words.length > 1 ? [hasWords, ...words.map(has)] : [hasWords];
  const [together = 0, ...shares] = await sharesOf(entity, sampled);
  const reaches = async (count: number): Promise<boolean> => {
    if (!fullText.reaches || !isExact) return false;
    if (await fullText.reaches(currentKysely(), first, words, count, true)) return true;
    const isCheap = Math.max(together, ...shares) < COUNTED_SHARE;
    return isCheap && fullText.reaches(currentKysely(), first, words, count, false);
  };

  const commonShare = stored?.commonShare ?? COMMON_SHARE;
  const isNear = together * FEW_ROWS >= firstRows;
  if (together >= commonShare || (isNear && (await reaches(FEW_ROWS))))
    return { condition: hasWords, reaches };
  const rare = words.filter((_, place) => (shares[place] ?? 0) < commonShare);
  const found = narrowing(fullText, entity, indexes, rare.length > 0 ? rare : words);
  return { condition: allOf([found, hasWords]), reaches };
}
