import { currentDatabase, currentKysely } from "../../database/connection.js";
import type { Entity } from "../entity.js";

const totals = new WeakMap<Entity, { stamp: string; limit: number; total: number }>();

/**
 * A table's total is kept for as long as the database is known to be unchanged. `count` stops at
 * `limit`, so its result is the whole total only if it is less.
 */
export async function totalOf(
  entity: Entity,
  count: () => Promise<number>,
  limit = Infinity,
): Promise<number> {
  const database = currentDatabase();
  const stamp = currentKysely() === database.kysely ? database.stamp?.() : undefined;
  if (stamp === undefined) return count();
  const known = totals.get(entity);
  if (known?.stamp === stamp && (known.total < known.limit || limit <= known.limit))
    return Math.min(known.total, limit);
  const total = await count();
  totals.set(entity, { stamp, limit, total });
  return total;
}
