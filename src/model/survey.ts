import type { LiveTable } from "./live-schema.js";
import type { ForeignKey } from "./schema.js";

// What an import wants to know of a database, beyond the shape of its tables.

export interface Trigger {
  table: string;
  name: string;
  /** The SQL that it runs. */
  body: string;
  isBeforeInsert: boolean;
}

export interface Remark {
  table: string;
  message: string;
}

export interface Survey {
  triggers: Trigger[];
  /** Columns that are declared `on update current_timestamp`. */
  refreshed: { table: string; column: string }[];
  /** Tables that cannot be classes, for a reason that only their database has. */
  unfit: Remark[];
  /** Indexes, rules and the like that no class will know of. */
  remarks: Remark[];
  otherSchemas: { name: string; tables: number }[];
}

/** A foreign key, seen from the table that it leads to. */
export interface Referrer extends ForeignKey {
  owner: string;
  /** Set if `owner` lies in another schema. */
  schema?: string;
  /** Set if deleting the target empties or resets the columns. */
  isReleased?: boolean;
  /** Set if this user may not read `owner`. */
  isUnreadable?: boolean;
}

export interface SurveyedTable extends LiveTable {
  foreignKeys: (LiveTable["foreignKeys"][number] & Pick<Referrer, "isReleased" | "isUnreadable">)[];
  /** The foreign keys that lead here from other schemas. */
  outsideReferrers?: Referrer[];
}

export function referrersIn(tables: SurveyedTable[]): Referrer[] {
  return tables.flatMap(({ name, foreignKeys, outsideReferrers = [] }) => [
    ...foreignKeys.map((key) => ({ ...key, owner: name })),
    ...outsideReferrers,
  ]);
}

export const ownerName = ({ schema, owner }: Referrer): string =>
  schema ? `${schema}.${owner}` : owner;
