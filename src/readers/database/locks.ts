import { sameName, type LiveColumn, type LiveTable } from "../../model/live-schema.js";

// Whether a column called `version` counts a row's edits, or is data like any other.

export interface LockVerdict {
  column: LiveColumn;
  isLock: boolean;
  reason: string;
}

export function lockCandidate({ isView, columns, primaryKey }: LiveTable): LiveColumn | undefined {
  const fitting = columns.filter(
    ({ name, type, nullable, isGenerated }) =>
      ["integer", "bigint"].includes(type) &&
      !nullable &&
      !isGenerated &&
      !primaryKey.includes(name),
  );
  const called = (wanted: string): LiveColumn | undefined =>
    fitting.find(({ name }) => sameName(name, wanted));
  return isView ? undefined : (called("lock_version") ?? called("version"));
}

/** In doubt it is data: a lock taken for data is only shown, but data taken for a lock is changed. */
export function judgeLock(
  tables: LiveTable[],
  table: LiveTable,
  column: LiveColumn,
  { rows, lowest }: { rows: number; lowest: number },
): LockVerdict {
  const verdict = (isLock: boolean, reason: string): LockVerdict => ({ column, isLock, reason });
  const keys = [...table.indexes.filter(({ unique }) => unique), ...table.foreignKeys];
  if (keys.some(({ columns }) => columns.includes(column.name)))
    return verdict(false, "it is part of a key");
  if (!sameName(column.name, "version")) return verdict(true, "its name says so");
  const keyed = tables.filter(({ isView, primaryKey }) => !isView && primaryKey.length === 1);
  const versioned = keyed.filter(lockCandidate).length;
  if (versioned > 1 && versioned * 2 > keyed.length) return verdict(true, "most tables have one");
  if (rows > 0)
    return verdict(lowest === 0, lowest === 0 ? "it counts from 0" : "no row has the value 0");
  if (column.default === "0") return verdict(true, "it counts from 0");
  return column.type === "bigint"
    ? verdict(true, "it is a bigint, as GORM makes it")
    : verdict(false, "there are no rows to judge by");
}
