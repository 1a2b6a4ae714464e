import { countLimit, type Counting } from "../http/lists/counting.js";
import { entityLabel } from "../i18n/labels.js";
import { consequencesOf } from "../records/associations/consequences.js";
import { unmappedReferrers } from "../records/associations/unmapped.js";
import type { Domain } from "../records/domain.js";

/** `isCapped` is set if counting stopped, so that there are more than `count`. */
type Counted = { label: string; count: number; isCapped?: boolean }[];

interface Deletion {
  deleted: Counted;
  blocking: Counted;
  /** Whether rows that the visitor cannot see stand in the way. They are not named or counted. */
  isUsedByOthers: boolean;
}

/** By class: what would be deleted along with a record or several, and what stands in the way. */
export async function deletionOf(
  records: Domain | Domain[],
  counting: Counting = {},
): Promise<Deletion> {
  if ([records].flat().length === 0) return { deleted: [], blocking: [], isUsedByOthers: false };
  const limit = countLimit(counting);
  const found = await consequencesOf(records, await unmappedReferrers(), limit);
  const counted = (label: string, count: number): Counted[number] =>
    limit !== undefined && count > limit
      ? { label, count: limit, isCapped: true }
      : { label, count };
  const listed = (fate: "deleted" | "blocking"): Counted => [
    ...found[fate].map(({ entity, count }) => counted(entityLabel(entity), count)),
    ...found.unmapped[fate].map(({ table, count }) => counted(table, count)),
  ];
  return {
    deleted: listed("deleted"),
    blocking: listed("blocking"),
    isUsedByOthers: found.isUsedOutOfSight,
  };
}
