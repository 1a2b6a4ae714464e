import { sql } from "kysely";
import { sameName, sameNames } from "../../../model/live-schema.js";
import { isCollection, isReference } from "../../../model/members.js";
import { ownerName, referrersIn, type Referrer } from "../../../model/survey.js";
import { groupBy } from "../../database/catalogs.js";
import { currentDatabase, currentKysely } from "../../database/connection.js";
import type { Database, Sql } from "../../database/dialect.js";
import { anyOf, columnList, MAIN } from "../../database/fragments.js";
import { allEntities } from "../entity.js";

// Foreign keys that a database has and no class knows of, as an import leaves them.

/** How many tables a cascade is followed through. */
const MAX_DEPTH = 5;

/** Some rows of a table: `from` names it `MAIN`. */
export interface Rows {
  table: string;
  from: Sql;
  condition: Sql;
}

const found = new WeakMap<Database, Referrer[]>();

function isMapped({ schema, owner, columns }: Referrer): boolean {
  const isAt = (table: string | null | undefined, ...keys: string[][]): boolean =>
    sameName(table ?? "", owner) &&
    keys.some((key) => sameNames(key.toSorted(), columns.toSorted()));
  return (
    !schema &&
    allEntities().some(
      ({ spec, members }) =>
        sameName(spec.ownTable ?? "", owner) ||
        members.some((member) => {
          if (isReference(member)) return isAt(spec.table, member.columns);
          if (member.kind === "value") return sameName(member.sideTable?.name ?? "", owner);
          const join = isCollection(member) ? member.joinTable : undefined;
          return join && isAt(join.name, join.ownColumns, join.targetColumns);
        }),
    )
  );
}

/** The schema is read once, and only in an app that has imported classes. */
export async function unmappedReferrers(): Promise<Referrer[]> {
  if (!allEntities().some(({ spec }) => spec.importedFrom)) return [];
  const database = currentDatabase();
  const all = found.get(database) ?? referrersIn(await database.ddl.readTables(currentKysely()));
  found.set(database, all);
  return all.filter((key) => !key.isReleased && !key.isUnreadable && !isMapped(key));
}

/** By table: the rows that `keys` take along with the doomed ones, and those that stand in the way. */
export function rowsReached(
  keys: Referrer[],
  doomed: Rows[],
): { deleted: Rows[]; blocking: Rows[] } {
  const [deleted, blocking]: [Rows[], Rows[]] = [[], []];
  const follow = (parent: Rows, trail: Referrer[]): void => {
    for (const key of keys) {
      if (!sameName(key.table, parent.table) || trail.includes(key)) continue;
      const rows: Rows = {
        table: ownerName(key),
        from: sql`${key.schema ? sql.id(key.schema, key.owner) : sql.id(key.owner)} as ${sql.id(MAIN)}`,
        condition: sql`(${columnList(MAIN, key.columns)}) in (
          select ${columnList(MAIN, key.references)} from ${parent.from} where ${parent.condition})`,
      };
      (key.cascade ? deleted : blocking).push(rows);
      if (key.cascade && trail.length < MAX_DEPTH) follow(rows, [...trail, key]);
    }
  };
  for (const rows of doomed) follow(rows, []);
  return { deleted: byTable(deleted), blocking: byTable(blocking) };
}

function byTable(all: Rows[]): Rows[] {
  return [...groupBy(all, ({ table }) => table).values()].flatMap((group) =>
    group.slice(0, 1).map((first) => ({
      ...first,
      condition: anyOf(group.map(({ condition }) => condition)),
    })),
  );
}
