import { sql } from "kysely";
import { named } from "../../../model/live-schema.js";
import { currentDatabase, currentKysely, dialect, execute } from "../../database/connection.js";
import type { Row, Sql } from "../../database/dialect.js";
import type { Entity } from "../entity.js";
import { insertRow, insertStatement } from "../layout.js";

/** The query that gives a new row its number, if the insert itself cannot. */
interface Numbering {
  before?: Sql;
  after?: Sql;
}

const numberings = new WeakMap<Entity, Numbering>();

/** A table that Hibernate made may not number its own rows: then its sequence does, or else the highest id. */
async function numberingOf(entity: Entity, id: string): Promise<Numbering> {
  const db = currentKysely();
  const [table] = await currentDatabase().ddl.readTables(db, entity.table);
  if (!table) return {};
  if (named(table.columns, id)?.autoIncrement)
    return { after: await dialect().lastDivertedId?.(db, entity.table, id) };
  for (const sequence of [`${entity.table}_seq`, "hibernate_sequence"]) {
    const before = await dialect().nextInSequence(db, sequence);
    if (before) return { before };
  }
  return {
    before: sql`select coalesce(max(${sql.id(id)}), 0) + 1 as id from ${sql.id(entity.table)}`,
  };
}

const numberFrom = async (query: Sql): Promise<number> =>
  Number((await execute(query)).rows[0]?.id);

/** Inserts a row, and returns the number that it got in `column`. */
export async function insertNumbered(entity: Entity, row: Row, column: string): Promise<number> {
  const numbering = numberings.get(entity) ?? (await numberingOf(entity, column));
  numberings.set(entity, numbering);
  if (numbering.before) {
    const id = await numberFrom(numbering.before);
    await insertRow(entity.table, { ...row, [column]: id });
    return id;
  }
  const insert = insertStatement(entity.table, row);
  if (numbering.after) {
    await execute(insert);
    return numberFrom(numbering.after);
  }
  const { insertId, rows } = await execute(
    dialect().needsReturning ? sql`${insert} returning ${sql.id(column)}` : insert,
  );
  return Number(insertId ?? rows[0]?.[column]);
}
