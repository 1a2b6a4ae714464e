import { errorsUnder, isEdited, rowOf } from "../associations/inline-rows.js";
import { StaleRecordError, ValidationError } from "../errors.js";
import type { DomainRecord } from "../record.js";
import { isStored, stateOf, type InlineRow } from "../state.js";

export type Save = (record: DomainRecord) => Promise<void>;

/** Deletes first and inserts last, so that a row can take a unique value that another gives up. */
export async function saveRows(rows: InlineRow[], save: Save): Promise<void> {
  const stored = rows.filter(({ record }) => isStored(record));
  for (const { record } of stored) {
    const { expectedVersion = record.version } = stateOf(record);
    if (expectedVersion !== record.version) throw new StaleRecordError(record);
  }
  for (const { record, isRemoved } of stored) if (isRemoved) await record.delete();
  for (const { record } of stored.filter(isEdited)) await save(record);
}

/** Some faults show only once other rows are written. They too are reported as the owner's. */
export function reportingTo(owner: DomainRecord, save: Save): Save {
  return async (member) => {
    try {
      await save(member);
    } catch (error) {
      const row = error instanceof ValidationError && rowOf(error.record);
      if (!row || row.owner !== owner) throw error;
      throw new ValidationError(owner, errorsUnder(row.path, error.errors));
    }
  };
}
