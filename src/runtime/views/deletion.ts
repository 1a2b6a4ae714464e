import { entityLabel } from "../i18n/labels.js";
import { consequencesOf, type Tally } from "../records/associations/consequences.js";
import { unmappedReferrers } from "../records/associations/unmapped.js";
import type { Domain } from "../records/domain.js";

type Counted = { label: string; count: number }[];

interface Deletion {
  deleted: Counted;
  blocking: Counted;
  /** Whether rows that the visitor cannot see stand in the way. They are not named or counted. */
  isUsedByOthers: boolean;
}

/** By class: what would be deleted along with a record or several, and what stands in the way. */
export async function deletionOf(records: Domain | Domain[]): Promise<Deletion> {
  if ([records].flat().length === 0) return { deleted: [], blocking: [], isUsedByOthers: false };
  const { deleted, blocking, unmapped, isUsedOutOfSight } = await consequencesOf(
    records,
    await unmappedReferrers(),
  );
  const labelled = ({ entity, count }: Tally): Counted[number] => ({
    label: entityLabel(entity),
    count,
  });
  const byTable = (tallies: typeof unmapped.deleted): Counted =>
    tallies.map(({ table, count }) => ({ label: table, count }));
  return {
    deleted: [...deleted.map(labelled), ...byTable(unmapped.deleted)],
    blocking: [...blocking.map(labelled), ...byTable(unmapped.blocking)],
    isUsedByOthers: isUsedOutOfSight,
  };
}
