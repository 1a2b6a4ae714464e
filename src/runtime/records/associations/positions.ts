import { sql } from "kysely";
import { isCollection } from "../../../model/members.js";
import type { Collection } from "../../../model/types.js";
import { execute, withTransaction } from "../../database/connection.js";
import type { Row, Sql } from "../../database/dialect.js";
import { allOf, columnList, keyIn } from "../../database/fragments.js";
import { allEntities, entityOf, type Entity } from "../entity.js";
import { QueryError } from "../errors.js";
import { recordOrder } from "../history/recording.js";
import { idFromRow, keyFromId } from "../ids.js";
import type { PropertyName } from "../query-types.js";
import type { DomainRecord, Id } from "../record.js";
import { withVisibility } from "../scopes/conditions.js";
import { refersToVisible } from "../scopes/visibility.js";
import { collectionNamed } from "./collection-changes.js";
import { linkOf, type AssociationTable } from "./links.js";

// The order of an `OrderedMany`: a number per member, in which gaps do no harm.

export async function nextPosition(
  link: AssociationTable,
  column: string,
  ownerKey: unknown[],
): Promise<number> {
  const { rows } = await execute(
    sql`select max(${sql.id(column)}) as last from ${sql.id(link.table)}
        where ${keyIn(undefined, link.ownerColumns, [ownerKey])}`,
  );
  return Number(rows[0]?.last ?? -1) + 1;
}

function positionColumnOf({ name, positionColumn }: Collection): string {
  if (!positionColumn) throw new QueryError(`${name} is not an OrderedMany.`);
  return positionColumn;
}

const orderingCollections = new WeakMap<Entity, Collection[]>();

/** The positions that put a record at the end of each list that the written columns enter it in. */
export async function positionsAtEnd(entity: Entity, written: Row): Promise<Row> {
  let collections = orderingCollections.get(entity);
  if (!collections) {
    collections = allEntities()
      .flatMap(({ members }) => members.filter(isCollection))
      .filter((each) => each.positionColumn && !each.joinTable)
      .filter((each) => linkOf(each).target.family.includes(entity));
    orderingCollections.set(entity, collections);
  }
  const positions: Row = {};
  for (const collection of collections) {
    const link = linkOf(collection);
    const column = positionColumnOf(collection);
    if (column in positions || !link.ownerColumns.some((name) => name in written)) continue;
    const ownerKey = link.ownerColumns.map((name) => written[name]);
    positions[column] = ownerKey.includes(null) ? null : await nextPosition(link, column, ownerKey);
  }
  return positions;
}

export async function setPosition(
  owner: DomainRecord,
  collection: Collection,
  memberId: Id,
  position: number,
): Promise<void> {
  const link = linkOf(collection);
  await execute(
    sql`update ${sql.id(link.table)} set ${sql.id(positionColumnOf(collection))} = ${position}
        where ${ownedBy(owner, link)} and ${isMember(link, memberId)}`,
  );
}

function ownedBy(owner: DomainRecord, link: AssociationTable): Sql {
  return keyIn(undefined, link.ownerColumns, [keyFromId(entityOf(owner), owner.id) ?? []]);
}

function isMember(link: AssociationTable, id: Id): Sql {
  const key = keyFromId(link.target, id);
  return keyIn(undefined, link.memberColumns, key ? [key] : []);
}

/**
 * Moves a member of an `OrderedMany` one place, at once and without loading the rest.
 *
 * @example
 * await move(club, "races", race.id, "up");
 */
export async function move<Owner extends DomainRecord>(
  owner: Owner,
  name: PropertyName<Owner>,
  memberId: Id,
  direction: "up" | "down",
): Promise<void> {
  const collection = collectionNamed(owner, name);
  const position = sql.id(positionColumnOf(collection));
  const link = linkOf(collection);
  const key = columnList(undefined, link.memberColumns);
  const way = sql.raw(direction === "up" ? "desc" : "asc");
  const order = [position, ...link.memberColumns.map((each) => sql.id(each))];
  const isVisible = await withVisibility((visible) =>
    refersToVisible(undefined, link.memberColumns, link.target, visible),
  );
  const find = async (condition: Sql): Promise<Row | undefined> => {
    const { rows } = await execute(
      sql`select ${key}, ${position} as place from ${sql.id(link.table)}
          where ${allOf([ownedBy(owner, link), isVisible, condition])}
          order by ${sql.join(order.map((term) => sql`${term} ${way}`))} limit 1`,
    );
    return rows[0];
  };
  await withTransaction(async () => {
    const moved = await find(isMember(link, memberId));
    if (!moved) return;
    const place = [moved.place, ...link.memberColumns.map((each) => moved[each])];
    const beyond = sql.raw(direction === "up" ? "<" : ">");
    const neighbour = await find(sql`(${position}, ${key}) ${beyond} (${sql.join(place)})`);
    if (!neighbour) return;
    const neighbourId = idFromRow(link.target, neighbour, link.memberColumns) as Id;
    const [first, second] = direction === "up" ? [memberId, neighbourId] : [neighbourId, memberId];
    const [low, high] = [Number(moved.place), Number(neighbour.place)].sort((a, b) => a - b) as [
      number,
      number,
    ];
    // Members added at the same moment can share a position; room is made to part them.
    if (low === high) {
      await execute(
        sql`update ${sql.id(link.table)} set ${position} = ${position} + 1
            where ${ownedBy(owner, link)} and ${position} >= ${low}`,
      );
    }
    await setPosition(owner, collection, first, low);
    await setPosition(owner, collection, second, Math.max(high, low + 1));
    await recordOrder(owner, collection, [second, first], [first, second]);
  });
}
