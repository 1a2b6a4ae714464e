import { sql } from "kysely";
import { isReference } from "../../../model/members.js";
import { storedIn } from "../../../model/storage.js";
import type { Reference } from "../../../model/types.js";
import { execute } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import { anyOf, columnList, columnsEqual, keyIn, MAIN, tableAs } from "../../database/fragments.js";
import { allEntities, entityNamed, entityOf, type Entity } from "../entity.js";
import { keyColumnsOf, keyFromId } from "../ids.js";
import { rowsAs } from "../layout.js";
import type { DomainRecord } from "../record.js";

/** A reference, with the class whose table holds it. */
export interface Dependent {
  entity: Entity;
  reference: Reference;
}

export interface Tally {
  entity: Entity;
  count: number;
}

const rootOf = (entity: Entity): Entity => entityNamed(entity.spec.root);

/** Every reference to the table of `target`. */
export function dependentsOf(target: Entity): Dependent[] {
  return allEntities().flatMap((entity) =>
    entity.members
      .filter(isReference)
      .filter(
        (reference) =>
          entity.spec.table && rootOf(entityNamed(reference.target)) === rootOf(target),
      )
      .filter((reference) => storedIn(entity.model, entity.spec, reference) === entity.spec)
      .map((reference) => ({ entity, reference })),
  );
}

/** The tables that a deletion from `start` can reach, each after those that own it. */
export function ownedTables(start: Entity): Entity[] {
  const seen = new Set<Entity>();
  const order: Entity[] = [];
  const visit = (table: Entity): void => {
    if (seen.has(table)) return;
    seen.add(table);
    for (const { entity, reference } of dependentsOf(table)) {
      if (reference.owned) visit(rootOf(entity));
    }
    order.unshift(table);
  };
  visit(rootOf(start));
  return order;
}

/** In one query: what would be deleted with a record, and what still refers to any of it. */
export async function consequencesOf(
  record: DomainRecord,
): Promise<Record<"deleted" | "blocking", Tally[]>> {
  const tables = ownedTables(entityOf(record));
  const nameOf = (table: Entity): string => `sangreal_doomed_${tables.indexOf(table)}`;
  const isIn = (columns: string[], table: Entity): Sql =>
    sql`(${columnList(MAIN, columns)}) in (select * from ${sql.id(nameOf(table))})`;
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
        ? [keyIn(MAIN, key, [keyFromId(table, record.id) ?? []])]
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
    return sql`${sql.id(nameOf(table))} as (${select} where ${anyOf(seeds)}${deeper})`;
  });

  const restricting = edges.filter(({ reference }) => !reference.owned);
  const blockers = [...new Set(restricting.map(({ child }) => child))];
  const counts = [
    ...tables.map((table) => sql`select count(*) from ${sql.id(nameOf(table))}`),
    ...blockers.map((table) => {
      const refers = restricting
        .filter(({ child }) => child === table)
        .map(({ parent, reference }) => isIn(reference.columns, parent));
      const survives = tables.includes(table)
        ? sql` and not ${isIn(keyColumnsOf(table), table)}`
        : sql``;
      return sql`select count(*) from ${rowsAs(table, MAIN)} where ${anyOf(refers)}${survives}`;
    }),
  ];
  const columns = counts.map((count, index) => sql`(${count}) as ${sql.id(`n${index}`)}`);
  const { rows } = await execute(sql`with recursive ${sql.join(sets)} select ${sql.join(columns)}`);
  const tallies = [...tables, ...blockers].map((entity, index) => ({
    entity,
    count: Number(rows[0]?.[`n${index}`]) - (index === 0 ? 1 : 0),
  }));
  return {
    deleted: tallies.slice(0, tables.length).filter(({ count }) => count > 0),
    blocking: tallies.slice(tables.length).filter(({ count }) => count > 0),
  };
}
