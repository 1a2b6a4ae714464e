import { isReference } from "../../../model/members.js";
import { recordsById } from "../associations/include.js";
import type { Entity } from "../entity.js";
import type { DomainRecord, Id } from "../record.js";
import { complete, findIds, type Query } from "./finders.js";

const STREAMED_AT_ONCE = 500;

/**
 * Every match, a few hundred at a time. The order is fixed once, by reading the ids first. It
 * throws, rather than ends, if a row that is still there could not be read by its id.
 */
export async function* streamAll(entity: Entity, query: Query): AsyncGenerator<DomainRecord[]> {
  const allIds = (): Promise<Id[]> =>
    findIds(entity, { ...query, max: undefined, offset: undefined });
  const ids = await allIds();
  const include = entity.members.filter(isReference).map(({ name }) => name);
  const missed = new Set<Id>();
  for (let start = 0; start < ids.length; start += STREAMED_AT_ONCE) {
    const batch = ids.slice(start, start + STREAMED_AT_ONCE);
    const found = await recordsById(entity, batch);
    for (const id of batch) if (!found.has(String(id))) missed.add(id);
    yield complete(
      batch.flatMap((id) => found.get(String(id)) ?? []),
      { include },
    );
  }
  // The others have been deleted meanwhile.
  const unread = missed.size > 0 ? (await allIds()).filter((id) => missed.has(id)) : [];
  if (unread.length > 0) {
    throw new Error(
      `${unread.length} of ${ids.length} rows of ${entity.name} cannot be read by their ids, such as ${unread[0] ?? "an empty one"}.`,
    );
  }
}
