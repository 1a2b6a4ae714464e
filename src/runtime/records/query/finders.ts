import { sql } from "kysely";
import { memberAt } from "../../../model/members.js";
import type { Collection, Property } from "../../../model/types.js";
import type { Sql } from "../../database/dialect.js";
import { allOf, columnList, keyIn, MAIN } from "../../database/fragments.js";
import { inListsTurn } from "../../database/sharing.js";
import { memoize } from "../../support/memoize.js";
import { loadLabels, loadPaths } from "../associations/include.js";
import { linkOf } from "../associations/links.js";
import { entityOf, type Entity } from "../entity.js";
import { QueryError } from "../errors.js";
import { idFromRow, keyColumnsOf, keyFromId } from "../ids.js";
import { rowsAs } from "../layout.js";
import type { Page } from "../query-types.js";
import type { DomainRecord, Id } from "../record.js";
import type { Visibility } from "../scopes/visibility.js";
import { setOwn } from "../unloaded.js";
import { orderingOf, type Ordering } from "./order.js";
import { matchOf } from "./search.js";
import {
  countRows,
  membersSelection,
  selectRecords,
  selectRows,
  type Selection,
} from "./select.js";
import { hasIndexedBound, whereCondition } from "./where.js";

export const DEFAULT_PAGE_SIZE = 10;

/** A `PageQuery` with the types of its class erased. */
export interface Query {
  where?: object;
  search?: string;
  /** The properties to search, if not all that pages show. */
  searchIn?: Property[];
  sort?: string;
  order?: "asc" | "desc";
  max?: number;
  offset?: number;
  countUpTo?: number;
  include?: readonly string[];
  /** One that `where` cannot express. */
  condition?: (visible: Visibility) => Sql;
  /** Only the members of one record's collection, in that collection's order. */
  within?: { owner: Entity; id: Id; collection: Collection };
}

const usualOrders = new WeakMap<Entity, Ordering>();

/** The class's own order. One that goes through a reference depends on who is looking. */
function usualOrder(entity: Entity, visible: Visibility): Ordering {
  const { sort } = entity.spec;
  const ordering = (): Ordering => orderingOf(entity, sort, visible);
  const isFixed = sort.every(({ path }) => memberAt(entity.members, path)?.kind !== "reference");
  return isFixed ? memoize(usualOrders, entity, ordering) : ordering();
}

/** A record that is out of sight has no members. */
function membersWithin(
  { owner, id, collection }: NonNullable<Query["within"]>,
  visible: Visibility,
): Selection {
  const key = keyFromId(owner, id);
  const keys = key ? [key] : [];
  const members = membersSelection(collection, keys, visible);
  const scope = visible(owner);
  if (!scope) return members;
  const isOwner = keyIn(MAIN, keyColumnsOf(owner), keys);
  const isVisible: Sql = sql`exists (select 1 from ${rowsAs(owner, MAIN)} where ${isOwner} and ${scope})`;
  return { ...members, condition: allOf([members.condition, isVisible]) };
}

export function selectionOf(entity: Entity, query: Query, visible: Visibility): Selection {
  const { search, sort, order, max, offset, countUpTo, within } = query;
  const where = query.where ?? {};
  if (!entity.spec.table) {
    throw new QueryError(
      `${entity.name} is abstract and has no table: query one of its subclasses.`,
    );
  }
  for (const [name, value] of Object.entries({ max, offset, countUpTo })) {
    if (value !== undefined && !(Number.isSafeInteger(value) && value >= 0)) {
      throw new QueryError(`${name} must be a whole number, zero or more.`);
    }
  }
  const members = within && membersWithin(within, visible);
  const filtering =
    Object.keys(where).length > 0 ? whereCondition(entity, where, visible) : undefined;
  const conditions = [members?.condition, query.condition?.(visible), filtering];
  const keys = sort || order ? [{ path: sort ?? "id", order: order ?? "asc" }] : undefined;
  const ordering = keys
    ? orderingOf(entity, keys, visible)
    : (members ?? usualOrder(entity, visible));
  const isByIds = !members && (keys ?? entity.spec.sort).every(({ path }) => path === "id");
  const firstRows = isByIds && max !== undefined ? max + (offset ?? 0) : undefined;
  return {
    join: members?.join,
    condition: conditions.some(Boolean) ? allOf(conditions) : undefined,
    search: search?.trim()
      ? () => matchOf(entity, search, { only: query.searchIn, firstRows })
      : undefined,
    filter: filtering && {
      names: Object.keys(where),
      hasIndexedBound: hasIndexedBound(entity, where),
      isAlone: !search?.trim() && conditions.every((each) => !each || each === filtering),
    },
    order: ordering.order,
    sortedBy: ordering.sortedBy,
    max,
    offset,
  };
}

export async function complete(
  records: DomainRecord[],
  { include = [] }: Query,
): Promise<DomainRecord[]> {
  await loadLabels([...records, ...(await loadPaths(records, include))]);
  return records;
}

/** One record's members are found by an index. Any other list may have to read the whole table. */
function asList<Result>({ within }: Query, work: () => Promise<Result>): Promise<Result> {
  return within ? work() : inListsTurn(work);
}

export async function findAll(entity: Entity, query: Query): Promise<DomainRecord[]> {
  const select = (): Promise<DomainRecord[]> =>
    selectRecords(entity, (visible) => selectionOf(entity, query, visible));
  return complete(await (query.search ? asList(query, select) : select()), query);
}

export async function findOne(entity: Entity, query: Query): Promise<DomainRecord | null> {
  const selection = (visible: Visibility): Selection => ({
    ...selectionOf(entity, query, visible),
    max: 1,
    withUploads: true,
  });
  const [record = null] = await complete(await selectRecords(entity, selection), query);
  return record;
}

/** Counting stops at `limit`. */
export async function count(entity: Entity, query: Query, limit?: number): Promise<number> {
  const selecting = (visible: Visibility): Selection =>
    selectionOf(entity, { ...query, max: undefined }, visible);
  return asList(query, () => countRows(entity, selecting, limit));
}

export type Total = Pick<Page<unknown>, "total" | "isCapped">;

/** The number of matches, as far as the query's `countUpTo`. */
export async function findTotal(entity: Entity, query: Query): Promise<Total> {
  const { countUpTo } = query;
  if (countUpTo === undefined) return { total: await count(entity, query) };
  const total = await count(entity, query, countUpTo + 1);
  return total > countUpTo ? { total: countUpTo, isCapped: true } : { total };
}

export async function findIds(entity: Entity, query: Query): Promise<Id[]> {
  const columns = columnList(MAIN, keyColumnsOf(entity));
  const rows = await selectRows(entity, (visible) => selectionOf(entity, query, visible), columns);
  return rows.map((row) => idFromRow(entity, row) as Id);
}

export async function findPage(entity: Entity, query: Query): Promise<Page<DomainRecord>> {
  const { max = DEFAULT_PAGE_SIZE, offset = 0, countUpTo = Infinity } = query;
  // Past the end of counting, one more row tells whether there is a next page.
  const asked = max > 0 && offset + max >= countUpTo ? max + 1 : max;
  const found = await asList(query, () => findAll(entity, { ...query, max: asked, offset }));
  if (found.length > max)
    return { items: found.slice(0, max), total: offset + max, isCapped: true, max, offset };
  if (found.length < asked && (found.length > 0 || offset === 0))
    return { items: found, total: offset + found.length, max, offset };
  // A page beyond the last has to know where the last is, unless nothing is to be counted.
  const counting = countUpTo > 0 && offset > countUpTo ? { ...query, countUpTo: offset } : query;
  return { items: found, ...(await findTotal(entity, counting)), max, offset };
}

/** The query for the members of a stored record's collection. */
export function membersOf(owner: DomainRecord, collection: Collection): Query {
  return { within: { owner: entityOf(owner), id: owner.id, collection } };
}

export async function findMembers(
  owner: DomainRecord,
  collection: Collection,
  query: Query,
): Promise<Page<DomainRecord>> {
  const { target, reference } = linkOf(collection);
  const include = query.include?.filter((name) => name !== reference?.name);
  const page = await findPage(target, { ...query, ...membersOf(owner, collection), include });
  if (reference) for (const item of page.items) setOwn(item, reference.name, owner);
  return page;
}
