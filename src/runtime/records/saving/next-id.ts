import { sql } from "kysely";
import { named } from "../../../model/live-schema.js";
import { currentDatabase, currentKysely, dialect, execute } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import type { Entity } from "../entity.js";

const sources = new WeakMap<Entity, Sql | undefined>();

async function sourceOf(entity: Entity, id: string): Promise<Sql | undefined> {
  const [table] = await currentDatabase().ddl.readTables(currentKysely(), entity.table);
  if (!table || named(table.columns, id)?.autoIncrement) return undefined;
  for (const sequence of [`${entity.table}_seq`, "hibernate_sequence"]) {
    const next = await dialect().nextInSequence(currentKysely(), sequence);
    if (next) return next;
  }
  return sql`select coalesce(max(${sql.id(id)}), 0) + 1 as id from ${sql.id(entity.table)}`;
}

/** A table that Hibernate made may not number its own rows: then its sequence does, or else the highest id. */
export async function nextId(entity: Entity, column: string): Promise<number | undefined> {
  if (!sources.has(entity)) sources.set(entity, await sourceOf(entity, column));
  const source = sources.get(entity);
  return source && Number((await execute(source)).rows[0]?.id);
}
