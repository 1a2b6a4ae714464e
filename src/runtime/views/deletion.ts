import { consequencesOf, type Tally } from "../records/associations/dependents.js";
import type { Domain } from "../records/domain.js";
import { entityLabel } from "../i18n/labels.js";

type Counted = { label: string; count: number }[];

/** By class: what would be deleted along with a record, and what stands in the way. */
export async function deletionOf(record: Domain): Promise<{ deleted: Counted; blocking: Counted }> {
  const { deleted, blocking } = await consequencesOf(record);
  const labelled = ({ entity, count }: Tally): Counted[number] => ({
    label: entityLabel(entity),
    count,
  });
  return { deleted: deleted.map(labelled), blocking: blocking.map(labelled) };
}
