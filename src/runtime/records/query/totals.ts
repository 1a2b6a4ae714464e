import { currentDatabase, currentKysely } from "../../database/connection.js";
import type { Entity } from "../entity.js";

const totals = new WeakMap<Entity, { stamp: string; total: number }>();

/** Counting reads a whole table, so its total is kept for as long as the database is known to be unchanged. */
export async function totalOf(entity: Entity, count: () => Promise<number>): Promise<number> {
  const database = currentDatabase();
  const stamp = currentKysely() === database.kysely ? database.stamp?.() : undefined;
  if (stamp === undefined) return count();
  const known = totals.get(entity);
  if (known?.stamp === stamp) return known.total;
  const total = await count();
  totals.set(entity, { stamp, total });
  return total;
}
