import { sql } from "kysely";
import { itemAt } from "../../../model/arrays.js";
import { isCollection } from "../../../model/members.js";
import type { Referrer } from "../../../model/survey.js";
import { execute } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import {
  allOf,
  anyOf,
  columnList,
  columnsEqual,
  countOf,
  keyIn,
  MAIN,
  negate,
  tableAs,
} from "../../database/fragments.js";
import { allEntities, entityNamed, entityOf, type Entity } from "../entity.js";
import { keyColumnsOf, keyFromId } from "../ids.js";
import { rowsAs } from "../layout.js";
import type { DomainRecord } from "../record.js";
import { withVisibility } from "../scopes/conditions.js";
import { dependentsOf, ownedTables, rootOf } from "./dependents.js";
import { rowsReached, type Rows } from "./unmapped.js";

export interface Tally {
  entity: Entity;
  count: number;
}

export interface Consequences {
  deleted: Tally[];
  blocking: Tally[];
  /** The same for what only the database links to the record, by table. */
  unmapped: Record<"deleted" | "blocking", { table: string; count: number }[]>;
  /** Whether rows out of the viewer's sight would be deleted, changed or left referring. No tally has them. */
  isUsedOutOfSight: boolean;
}

interface End {
  entity: Entity;
  columns: string[];
}

/** The ways in which deleting at one end of a join table takes something from a row at the other. */
function joinTableEnds(): { table: string; from: End; to: End }[] {
  return allEntities().flatMap((entity) =>
    entity.members.filter(isCollection).flatMap(({ joinTable, target }) => {
      if (!joinTable || !entity.table) return [];
      const owner = { entity: rootOf(entity), columns: joinTable.ownColumns };
      const member = { entity: rootOf(entityNamed(target)), columns: joinTable.targetColumns };
      const fromMember = { table: joinTable.name, from: member, to: owner };
      // The list of a row that belongs to someone is theirs alone. Anyone may have added to a shared one.
      return entity.spec.scopedBy
        ? [fromMember]
        : [fromMember, { ...fromMember, from: owner, to: member }];
    }),
  );
}

/**
 * In one query: what would be deleted with some records of one table, and what still refers to any
 * of it. Each count stops somewhere past `countUpTo`.
 */
export async function consequencesOf(
  doomed: DomainRecord | DomainRecord[],
  unmappedKeys: Referrer[] = [],
  countUpTo?: number,
): Promise<Consequences> {
  const records = [doomed].flat();
  const tables = ownedTables(entityOf(itemAt(records, 0)));
  const nameOf = (table: Entity): string => `sangreal_doomed_${tables.indexOf(table)}`;
  const isIn = (columns: string[], table: Entity, alias = MAIN): Sql =>
    sql`(${columnList(alias, columns)}) in (select * from ${sql.id(nameOf(table))})`;
  const edges = tables.flatMap((parent) =>
    dependentsOf(parent).map(({ entity, reference }) => ({
      parent,
      child: rootOf(entity),
      reference,
    })),
  );

  const sets = tables.map((table, index) => {
    const key = keyColumnsOf(table);
    const select = sql`select ${columnList(MAIN, key)} from ${rowsAs(table, MAIN)}`;
    const owners = edges.filter(({ child, reference }) => child === table && reference.owned);
    const seeds =
      index === 0
        ? [
            keyIn(
              MAIN,
              key,
              records.map(({ id }) => keyFromId(table, id) ?? []),
            ),
          ]
        : owners
            .filter(({ parent }) => tables.indexOf(parent) < index)
            .map(({ parent, reference }) => isIn(reference.columns, parent));
    const loops = owners
      .filter(({ parent }) => parent === table)
      .map(({ reference }) => columnsEqual(MAIN, reference.columns, "up", key));
    const deeper =
      loops.length > 0
        ? sql` union ${select} join ${tableAs(nameOf(table), "up")} on ${anyOf(loops)}`
        : sql``;
    return {
      entity: table,
      definition: sql`${sql.id(nameOf(table))} as (${select} where ${anyOf(seeds)}${deeper})`,
      // A database gathers a whole set before it counts any of it, so the set is the last resort.
      condition: loops.length > 0 ? isIn(key, table) : anyOf(seeds),
    };
  });

  const restricting = edges.filter(({ reference }) => !reference.owned);
  const blockers = [...new Set(restricting.map(({ child }) => child))];
  const affected = [
    ...sets,
    ...blockers.map((entity) => {
      const refers = restricting
        .filter(({ child }) => child === entity)
        .map(({ parent, reference }) => isIn(reference.columns, parent));
      const survives = tables.includes(entity)
        ? negate(isIn(keyColumnsOf(entity), entity))
        : undefined;
      return { entity, condition: allOf([anyOf(refers), survives]) };
    }),
  ];
  const unlinked = joinTableEnds()
    .filter(({ from }) => tables.includes(from.entity))
    .map(({ table, from, to }) => {
      const condition: Sql = sql`(${columnList(MAIN, keyColumnsOf(to.entity))}) in (
        select ${columnList("link", to.columns)} from ${tableAs(table, "link")}
        where ${isIn(from.columns, from.entity, "link")})`;
      return { entity: to.entity, condition };
    });

  const reached = rowsReached(
    unmappedKeys,
    tables.map((entity) => ({
      table: entity.table,
      from: tableAs(entity.table, MAIN),
      condition: isIn(keyColumnsOf(entity), entity),
    })),
  );
  const strays = [...reached.deleted, ...reached.blocking];

  const limit = countUpTo === undefined ? undefined : countUpTo + records.length + 1;
  const columns = await withVisibility((visible) => {
    const rowsOf = (entity: Entity, ...conditions: (Sql | undefined)[]): Sql =>
      sql`from ${rowsAs(entity, MAIN)} where ${allOf(conditions)}`;
    const counts = affected.map(
      ({ entity, condition }, index) =>
        sql`(${countOf(rowsOf(entity, condition, visible(entity)), limit)}) as ${sql.id(`n${index}`)}`,
    );
    const hidden = [...affected, ...unlinked].flatMap(({ entity, condition }): Sql[] => {
      const isVisible = visible(entity);
      return isVisible
        ? [sql`exists (select 1 ${rowsOf(entity, condition, negate(isVisible))})`]
        : [];
    });
    const strayCounts = strays.map(({ table, from, condition }, index) => {
      const entity = allEntities().find(({ spec }) => spec.table === table);
      const rows: Sql = entity
        ? rowsOf(rootOf(entity), condition, visible(rootOf(entity)))
        : sql`from ${from} where ${condition}`;
      return sql`(${countOf(rows, limit)}) as ${sql.id(`u${index}`)}`;
    });
    return [...counts, ...strayCounts, sql`case when ${anyOf(hidden)} then 1 else 0 end as hidden`];
  });
  const definitions = sql.join(sets.map(({ definition }) => definition));
  const { rows } = await execute(sql`with recursive ${definitions} select ${sql.join(columns)}`);
  const tallies = affected.map(({ entity }, index) => ({
    entity,
    count: Number(rows[0]?.[`n${index}`]) - (index === 0 ? records.length : 0),
  }));
  const counted = (found: Rows[]): Consequences["unmapped"]["deleted"] =>
    found
      .map((each) => ({ table: each.table, count: Number(rows[0]?.[`u${strays.indexOf(each)}`]) }))
      .filter(({ count }) => count > 0);
  return {
    unmapped: { deleted: counted(reached.deleted), blocking: counted(reached.blocking) },
    deleted: tallies.slice(0, tables.length).filter(({ count }) => count > 0),
    blocking: tallies.slice(tables.length).filter(({ count }) => count > 0),
    isUsedOutOfSight: Number(rows[0]?.hidden) === 1,
  };
}
