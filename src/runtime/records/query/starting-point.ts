import { sql } from "kysely";
import { itemAt } from "../../../model/arrays.js";
import {
  sameName,
  sameNames,
  startsWithColumns,
  type LiveForeignKey,
} from "../../../model/live-schema.js";
import { hasSortIndex } from "../../../model/sort-indexes.js";
import type { Property, Reference } from "../../../model/types.js";
import { currentDatabase, currentKysely, dialect, execute } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import {
  allOf,
  column,
  columnList,
  columnsEqual,
  MAIN,
  tableAs,
} from "../../database/fragments.js";
import { entityNamed, type Entity } from "../entity.js";
import { keyColumnsOf } from "../ids.js";
import { rowsAs } from "../layout.js";
import { rowsOf } from "./unfit-values.js";

// What a database's planner cannot know, found out by small queries.

/** Fewer rows are sorted in a moment. */
const MANY_ROWS = 1000;
/** The matches of a filter may all be far down the list of targets, so there have to be more. */
const MANY_MATCHES = 10_000;

function hasMoreThan(entity: Entity, count: unknown, condition?: Sql): Promise<boolean> {
  const where = allOf([condition]);
  return finds(sql`select 1 from ${rowsAs(entity, MAIN)} where ${where} limit 1 offset ${count}`);
}

/** Whether a bound leaves so few rows that its index is the place to start, which the database would not see. */
export async function isNarrowRange(entity: Entity, condition: Sql): Promise<boolean> {
  if (!dialect().sorting.guessesRanges) return false;
  return !(await hasMoreThan(entity, MANY_ROWS, condition));
}

/** Whether rows sorted by a property of their targets are found sooner, and all, by starting from those. */
export async function canStartFromTargets(
  entity: Entity,
  reference: Reference,
  property: Property,
  condition?: Sql,
): Promise<boolean> {
  const target = entityNamed(reference.target);
  const isOneTable = ({ spec }: Entity): boolean => !spec.isView && !spec.isJoined;
  if (!dialect().sorting.joins || ![entity, target].every(isOneTable)) return false;
  // Looking up a row's target takes about as long as sorting four targets.
  const targets = sql`(select count(*) / 4 from ${sql.id(target.table)})`;
  return (
    (await hasMoreThan(entity, condition ? MANY_MATCHES : MANY_ROWS, condition)) &&
    (hasSortIndex(entity.model, property) || (await hasMoreThan(entity, targets, condition))) &&
    leadsBack(entity, reference, target)
  );
}

const finds = async (query: Sql): Promise<boolean> =>
  (await rowsOf(query.compile(currentKysely()))).length > 0;

const answers = new WeakMap<Reference, { database: object; stamp: unknown; answer: boolean }>();

/** Whether each row can be found from its target. That holds until someone writes past the foreign keys. */
async function leadsBack(entity: Entity, reference: Reference, target: Entity): Promise<boolean> {
  const database = currentDatabase();
  const { uncheckedWrites } = database.dialect.sorting;
  const stamp = uncheckedWrites && (await execute(uncheckedWrites)).rows[0]?.stamp;
  const known = answers.get(reference);
  if (known?.database === database && known.stamp === stamp) return known.answer;
  const key = await indexedForeignKey(entity, reference, target);
  // A key of several columns lets through any row in which one of them is null.
  const isInDoubt = key && (uncheckedWrites || key.isUnchecked || key.columns.length > 1);
  // This is not kept, since the app may mend the row at any time.
  if (isInDoubt && (await finds(missingTarget(entity, reference, target)))) return false;
  const answer = key !== undefined;
  answers.set(reference, { database, stamp, answer });
  return answer;
}

/** A table that was made elsewhere may lack the key, or an index for it. */
async function indexedForeignKey(
  { table }: Entity,
  { columns }: Reference,
  target: Entity,
): Promise<LiveForeignKey | undefined> {
  const [live] = await currentDatabase().ddl.readTables(currentKysely(), table);
  if (!live) return undefined;
  const indexed = [live.primaryKey, ...live.indexes.map((index) => index.columns)];
  if (!indexed.some((names) => startsWithColumns(names, columns))) return undefined;
  return live.foreignKeys.find(
    (key) => sameName(key.table, target.table) && sameNames(key.columns, columns),
  );
}

function missingTarget({ table }: Entity, { columns }: Reference, target: Entity): Sql {
  const isTarget = columnsEqual("r", keyColumnsOf(target), MAIN, columns);
  return sql`select 1 from (select distinct ${columnList(undefined, columns)} from ${sql.id(table)}) as ${sql.id(MAIN)}
    where ${column(MAIN, itemAt(columns, 0))} is not null
      and not exists (select 1 from ${tableAs(target.table, "r")} where ${isTarget}) limit 1`;
}
