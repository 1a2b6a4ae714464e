import { isInTransaction } from "../../database/connection.js";
import { StaleRecordError } from "../errors.js";
import type { DomainRecord } from "../record.js";
import { isStored } from "../state.js";

const latest = new WeakMap<DomainRecord, Promise<void>>();
const inserting = new WeakSet<DomainRecord>();

/** Saves of one record take turns, except in a transaction, whose locks the other may be waiting for. */
export async function inTurn(record: DomainRecord, save: () => Promise<void>): Promise<void> {
  if (isInTransaction()) return save();
  const before = latest.get(record);
  const saving = before ? before.then(save, save) : save();
  latest.set(record, saving);
  try {
    await saving;
  } finally {
    if (latest.get(record) === saving) latest.delete(record);
  }
}

/** Of two transactions that write the same new record, the second is refused. */
export async function insertingOnce(
  record: DomainRecord,
  write: () => Promise<void>,
): Promise<void> {
  if (isStored(record)) return write();
  if (inserting.has(record)) throw new StaleRecordError(record);
  inserting.add(record);
  try {
    await write();
  } finally {
    inserting.delete(record);
  }
}
