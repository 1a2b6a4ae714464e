import { sql } from "kysely";
import { itemAt } from "../../../model/arrays.js";
import { hasSortIndex, sortKindOf } from "../../../model/sort-indexes.js";
import type { Property, Reference } from "../../../model/types.js";
import { dialect } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import { allOf, column, columnList, columnsEqual, MAIN } from "../../database/fragments.js";
import { entityNamed, type Entity } from "../entity.js";
import { keyColumnsOf } from "../ids.js";
import { rowsAs } from "../layout.js";
import { ofClass } from "./of-class.js";
import { directed, propertyValues, type Ordering, type SortedBy } from "./order.js";
import { canStartFromTargets, isNarrowRange } from "./starting-point.js";

// Some orders cannot be read from one index. The rows are then split into groups that can, and the
// first few of each group make a shortlist. The query sorts only those, with its usual `order by`.

const TARGET = "r";

/** The first `count` rows of a class in some order. */
interface Wanted extends SortedBy {
  entity: Entity;
  count: number;
}

/** Rows of a class that meet a condition, and what they are sorted by. */
interface Group {
  condition?: Sql;
  values: Sql[];
}

/** What `shortlist` needs to know of a query. */
export interface Listing extends Partial<Ordering> {
  condition?: Sql;
  /** The `where` that is part of the condition. */
  filter?: Filter;
  max?: number;
  offset?: number;
}

export interface Filter {
  names: string[];
  /** Whether it bounds a property that has an index. */
  hasIndexedBound: boolean;
  /** Whether it is all of the condition. A search or a scope leads to its rows by itself. */
  isAlone: boolean;
}

/** A condition to use in place of a listing's own, with the same result. Undefined if none would help. */
export async function shortlist(entity: Entity, listing: Listing): Promise<Sql | undefined> {
  const { condition, filter, sortedBy, max, offset = 0 } = listing;
  if (max === undefined) return undefined;
  if (condition && filter?.hasIndexedBound && (await isNarrowRange(entity, condition)))
    return isAmong(entity, [
      sql`select ${keyOf(entity)} from ${rowsAs(entity, MAIN)} where ${condition}`,
    ]);
  if (!sortedBy) return undefined;
  const wanted = { entity, ...sortedBy, count: offset + max };
  const { property, through } = sortedBy;
  if (through) {
    // A filter on the reference itself would pass over nearly every target.
    const isOpen = !condition || (filter?.isAlone && !filter.names.includes(through.name));
    return isOpen && (await canStartFromTargets(entity, through, property, condition))
      ? isAmong(entity, byTargets(wanted, through, condition))
      : undefined;
  }
  if (!hasUnplacedRows(entity, property)) return undefined;
  const queries = groupsOf(entity, MAIN, property).map((group) =>
    firstKeys(wanted, { ...group, condition: allOf([condition, group.condition]) }),
  );
  return isAmong(entity, queries);
}

function isAmong(entity: Entity, queries: Sql[]): Sql {
  const parts = queries.map((query) => sql`select * from (${query}) as ${sql.id("part")}`);
  return sql`(${keyOf(entity)}) in (${sql.join(parts, sql` union all `)})`;
}

const keyOf = (entity: Entity): Sql => columnList(MAIN, keyColumnsOf(entity));

function hasUnplacedRows({ model }: Entity, property: Property): boolean {
  const isIndexedText = sortKindOf(property) === "text" && hasSortIndex(model, property);
  return isIndexedText && dialect().sorting.unplacedText !== undefined;
}

/** The rows that the property's index has in order, and any that it has not. */
function groupsOf(entity: Entity, alias: string, property: Property): Group[] {
  const values = propertyValues(entity, alias, property);
  if (!hasUnplacedRows(entity, property)) return [{ values }];
  const { indexKey, unplacedText } = dialect().sorting;
  const key = indexKey(column(alias, property.column), "text");
  return [
    { condition: sql`${key} < ${unplacedText}`, values: [key] },
    { condition: sql`${key} = ${unplacedText}`, values },
  ];
}

function firstKeys(wanted: Wanted, group: Group, source?: Sql): Sql {
  const { entity, property, direction, count } = wanted;
  const ids = keyColumnsOf(entity).map((name) => column(MAIN, name));
  const order = [
    ...directed(group.values, direction, mayBeAbsent(property)),
    ...directed(ids, direction),
  ];
  const where = allOf([source ? undefined : ofClass(entity, MAIN), group.condition]);
  return sql`select ${keyOf(entity)} from ${source ?? rowsAs(entity, MAIN)}
    where ${where} order by ${sql.join(order)} limit ${count}`;
}

/** Goes through the targets in their order, and takes the first rows of each. */
function byTargets(wanted: Wanted, reference: Reference, condition?: Sql): Sql[] {
  const { entity, property } = wanted;
  // This keeps a filter's own index from being read anew for each target.
  const filter: Sql | undefined = condition && sql`(${condition}) is true`;
  const target = entityNamed(reference.target);
  const refersToIt = columnsEqual(MAIN, reference.columns, TARGET, keyColumnsOf(target));
  const ofEach = firstKeys(wanted, { condition: allOf([refersToIt, filter]), values: [] });
  const joined = dialect().sorting.joins?.each(rowsAs(entity, MAIN), keyOf(entity), ofEach);
  const [targets, groups] = hasSortIndex(entity.model, property)
    ? [rowsAs(target, TARGET), groupsOf(target, TARGET, property)]
    : sortedTargets(target, wanted);
  const queries = groups.map((group) => firstKeys(wanted, group, sql`${targets} ${joined}`));
  const hasNone: Sql = sql`${column(MAIN, itemAt(reference.columns, 0))} is null`;
  return [...queries, firstKeys(wanted, { condition: allOf([hasNone, filter]), values: [] })];
}

/** With no index the targets are sorted first, so that the join can stop early. */
function sortedTargets(target: Entity, { property, direction }: Wanted): [Sql, Group[]] {
  const values = propertyValues(target, TARGET, property);
  const named = values.map((value, place) => ({ value, name: `sorted__${place}` }));
  const selected = named.map(({ value, name }) => sql`${value} as ${sql.id(name)}`);
  const under = (alias?: string): Sql[] => named.map(({ name }) => column(alias, name));
  const order = directed(under(), direction, mayBeAbsent(property));
  const sorted = dialect().sorting.joins?.inOrder(
    sql`select ${columnList(TARGET, keyColumnsOf(target))}, ${sql.join(selected)}
      from ${rowsAs(target, TARGET)} order by ${sql.join(order)}`,
  );
  return [sql`${sorted} as ${sql.id(TARGET)}`, [{ values: under(TARGET) }]];
}

/** A property of an embedded object is absent with it. */
const mayBeAbsent = ({ optional, path, name }: Property): boolean => optional || path !== name;
