import type { Note } from "../../model/drafts/draft.js";
import { named, type LiveTable } from "../../model/live-schema.js";
import {
  ownerName,
  referrersIn,
  type Remark,
  type Survey,
  type SurveyedTable,
} from "../../model/survey.js";
import type { LockVerdict } from "./locks.js";

// What the report says of the things that no class shows.

export const noteOf = ({ table, message }: Remark): Note => ({
  location: { file: table },
  message,
});

/** Remarks by table. The same remark on several tables becomes one note. */
export function gathered(remarks: Remark[]): Note[] {
  const tables = new Map<string, string[]>();
  for (const { table, message } of remarks.toSorted((a, b) => a.table.localeCompare(b.table)))
    tables.set(message, [...(tables.get(message) ?? []), table]);
  return [...tables].map(([message, names]) => noteOf({ table: names.join(", "), message }));
}

export function lockRemark({ column, isLock, reason }: LockVerdict): string {
  return isLock
    ? `${column.name} is taken as the optimistic lock (${reason}), so it is hidden and each edit raises it; if it is data, use --version-is-data`
    : `${column.name} is taken as data (${reason}); if it is the optimistic lock, use --version-is-lock`;
}

/** `isMapped` says whether a table has become a class or a collection. */
export function remarksOn(
  table: SurveyedTable,
  all: SurveyedTable[],
  { triggers, remarks }: Survey,
  isMapped: (table: string) => boolean,
): string[] {
  const hasTriggers = triggers.some((each) => each.table === table.name);
  const strangers = referrersIn(all).filter(
    (key) => named(all, key.table) === table && !key.isReleased && !isMapped(ownerName(key)),
  );
  const loose = unlinkedColumns(table);
  return [
    ...remarks.filter((each) => each.table === table.name).map(({ message }) => message),
    ...(hasTriggers ? ["has triggers, which are left to the database"] : []),
    ...new Set(
      strangers.map((key) =>
        key.cascade
          ? `deleting a row also deletes its rows in ${ownerName(key)}, which is not a class`
          : `a row cannot be deleted while ${ownerName(key)}, which is not a class, refers to it`,
      ),
    ),
    ...table.foreignKeys
      .filter(({ isReleased }) => isReleased)
      .map(
        ({ columns, table: target }) =>
          `the database resets ${columns.join(", ")} when its row in ${target} is deleted, but the delete page asks for that to be done first`,
      ),
    ...(loose.length > 0 ? [`no foreign key, so no reference: ${loose.join(", ")}`] : []),
  ];
}

function unlinkedColumns({ isView, columns, primaryKey, foreignKeys }: LiveTable): string[] {
  const linked = [
    ...(primaryKey.length === 1 ? primaryKey : []),
    ...foreignKeys.flatMap((key) => key.columns),
  ];
  return columns
    .filter(({ name, type }) => !isView && /(_id|_ID|[a-z]I[dD])$/.test(name) && /int/.test(type))
    .filter(({ name, autoIncrement }) => !autoIncrement && !linked.includes(name))
    .map(({ name }) => name);
}

export function schemaNotes({ otherSchemas }: Survey): Note[] {
  return otherSchemas.map(({ name, tables }) =>
    noteOf({
      table: `${name}.*`,
      message: `passed over: another schema, with ${tables} ${tables === 1 ? "table or view" : "tables or views"}; --schema ${name} imports it instead`,
    }),
  );
}
