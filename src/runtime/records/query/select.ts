import { sql, type CompiledQuery } from "kysely";
import { columnsOf, isUpload } from "../../../model/members.js";
import type { Collection, HasOne } from "../../../model/types.js";
import { currentKysely } from "../../database/connection.js";
import type { Row, Sql } from "../../database/dialect.js";
import {
  allOf,
  column,
  columnsEqual,
  countOf,
  keyIn,
  MAIN,
  tableAs,
} from "../../database/fragments.js";
import { memoize } from "../../support/memoize.js";
import { linkOf } from "../associations/links.js";
import type { Entity } from "../entity.js";
import { runHook } from "../hooks.js";
import { keyColumnsOf } from "../ids.js";
import { rowsAs } from "../layout.js";
import type { DomainRecord } from "../record.js";
import { recordFromRow, sizeAlias } from "../rows.js";
import { withVisibility } from "../scopes/conditions.js";
import { hideReferences } from "../scopes/hidden-references.js";
import type { Visibility } from "../scopes/visibility.js";
import type { Match } from "./full-text.js";
import { ofClass } from "./of-class.js";
import { orderingOf, orderTerms } from "./order.js";
import { shortlist, type Listing } from "./shortlist.js";
import { totalOf } from "./totals.js";
import { rowsOf } from "./unfit-values.js";
import { MAX_LIST_LENGTH } from "./where.js";

export interface Selection extends Listing {
  /** A further condition, which has to ask the database how it is best put. */
  search?: () => Promise<Match>;
  join?: Sql;
  extraColumns?: Sql[];
  /** Uploads can be large, so lists leave them out. */
  withUploads?: boolean;
}

/** A selection that reaches into other tables is built from what the viewer may see of them. */
export type Selecting = Selection | ((visible: Visibility) => Selection);

const selectLists = new WeakMap<Entity, Record<"whole" | "light", Sql>>();

function selectList(entity: Entity, withUploads: boolean): Sql {
  const { discriminator, versionColumn } = entity.spec;
  const members = entity.family.flatMap((each) => each.members);
  const uploads = members.filter(isUpload).flatMap(columnsOf);
  const names = [
    ...keyColumnsOf(entity),
    versionColumn,
    discriminator?.column,
    ...members.flatMap(columnsOf),
  ];
  return sql.join(
    [...new Set(names)].flatMap((name) => {
      if (!name) return [];
      if (withUploads || !uploads.includes(name)) return column(MAIN, name);
      return sql`length(${column(MAIN, name)}) as ${sql.id(sizeAlias(name))}`;
    }),
  ) as Sql;
}

/** Every query of records passes here, so none can forget the scope. */
export async function scoped(
  entity: Entity,
  selecting: Selecting,
): Promise<Selection & Pick<Match, "reaches">> {
  const built = await withVisibility((visible) => {
    const selection = typeof selecting === "function" ? selecting(visible) : selecting;
    const scope = visible(entity);
    if (!scope) return selection;
    const filter = selection.filter && { ...selection.filter, isAlone: false };
    return { ...selection, filter, condition: allOf([scope, selection.condition]) };
  });
  if (!built.search) return built;
  const { condition, reaches } = await built.search();
  const isAll = !built.condition && !built.join && !ofClass(entity, MAIN);
  return { ...built, condition: allOf([built.condition, condition]), ...(isAll && { reaches }) };
}

function source(entity: Entity, { join = sql``, condition }: Selection): Sql {
  const where = allOf([ofClass(entity, MAIN), condition]);
  const filtered = condition || ofClass(entity, MAIN) ? sql` where ${where}` : sql``;
  return sql`from ${rowsAs(entity, MAIN)} ${join}${filtered}`;
}

function window({ max, offset }: Selection): Sql {
  if (max === undefined && !offset) return sql``;
  return sql` limit ${max ?? Number.MAX_SAFE_INTEGER} offset ${offset ?? 0}`;
}

export function selectQuery(
  entity: Entity,
  selection: Selection,
  columns?: Sql,
): CompiledQuery<Row> {
  const { extraColumns = [], order, withUploads } = selection;
  const lists = memoize(selectLists, entity, () => ({
    whole: selectList(entity, true),
    light: selectList(entity, false),
  }));
  const list = sql.join([columns ?? (withUploads ? lists.whole : lists.light), ...extraColumns]);
  const ordering = order?.length ? sql` order by ${sql.join(order)}` : sql``;
  const query: Sql = sql`select ${list} ${source(entity, selection)}${ordering}${window(selection)}`;
  return query.compile(currentKysely());
}

export async function selectRows(
  entity: Entity,
  selecting: Selecting,
  columns?: Sql,
): Promise<Row[]> {
  const selection = await scoped(entity, selecting);
  const few = selection.join ? undefined : await shortlist(entity, selection);
  const short = few && selectQuery(entity, { ...selection, condition: few }, columns);
  // A shortlist repeats the condition, and so its values.
  const fits = short && short.parameters.length <= MAX_LIST_LENGTH;
  return rowsOf(fits ? short : selectQuery(entity, selection, columns));
}

export async function selectRecords(entity: Entity, selecting: Selecting): Promise<DomainRecord[]> {
  return toRecords(entity, await selectRows(entity, selecting));
}

export async function toRecords(entity: Entity, rows: Row[]): Promise<DomainRecord[]> {
  const records = rows.map((row) => recordFromRow(entity, row));
  await hideReferences(entity, records);
  if (entity.family.some(({ spec }) => spec.hooks.afterLoad)) {
    for (const record of records) await runHook(record, "afterLoad");
  }
  return records;
}

/** Counting stops at `limit`. */
export async function countRows(
  entity: Entity,
  selecting: Selecting,
  limit?: number,
): Promise<number> {
  const selection = await scoped(entity, selecting);
  if (limit && (await selection.reaches?.(limit))) return limit;
  const count = async (): Promise<number> => {
    const query = countOf(source(entity, selection), limit);
    const [row] = await rowsOf(query.compile(currentKysely()));
    return Number(row?.total ?? 0);
  };
  return selection.condition || selection.join ? count() : totalOf(entity, count, limit);
}

export const ownerAlias = (index: number): string => `owner__${index}`;

/** The members of the given owners, in the collection's order; each row also has its owner's key. */
export function membersSelection(
  member: Collection | HasOne,
  ownerKeys: unknown[][],
  visible: Visibility,
): Selection {
  const { table, ownerColumns, memberColumns, target, reference } = linkOf(member);
  const alias = reference ? MAIN : "link";
  const joined = columnsEqual(alias, memberColumns, MAIN, keyColumnsOf(target));
  const { positionColumn, sort = target.spec.sort } = member as Collection;
  // The same order as by the members' ids, but one that the join table's index has.
  const byLink = !reference && sort.length === 0 && target.spec.key.kind === "identity";
  const ordering = byLink
    ? { order: memberColumns.map((name) => column(alias, name)) }
    : orderingOf(target, sort, visible);
  return {
    join: reference ? undefined : sql`join ${tableAs(table, alias)} on ${joined}`,
    condition: keyIn(alias, ownerColumns, ownerKeys),
    extraColumns: ownerColumns.map(
      (name, index) => sql`${column(alias, name)} as ${sql.id(ownerAlias(index))}`,
    ),
    ...(positionColumn
      ? { order: [column(alias, positionColumn), ...orderTerms(target, [], visible)] }
      : ordering),
  };
}
