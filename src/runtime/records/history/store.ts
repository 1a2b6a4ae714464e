import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { HISTORY_TABLE } from "../../../model/history.js";
import { valueType, type StoredValue } from "../../../model/value-types/index.js";
import { currentKysely, execute } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import { anyOf, columnList } from "../../database/fragments.js";
import { Key } from "../../support/context.js";
import type { Entity } from "../entity.js";
import type { Id } from "../record.js";
import { actingSubject } from "../scopes/viewer.js";

/** How a change is laid out in a row. Each row has its own, so that old ones need no rewriting. */
const FORMAT_VERSION = 1;
const TABLE = sql.id(HISTORY_TABLE);
const INSTANT = { type: "Date", constraints: {} } as const;

export type HistoryEvent = "insert" | "update" | "delete";

/** The values are as JSON has them. A collection's are the members that left and those that came. */
export interface Change {
  /** As `historyKey` gives it. */
  property: string;
  /** Set if it is a change to one of the inline rows in `property`. */
  member?: { id: string; property: string };
  from: unknown;
  to: unknown;
}

export interface StoredEntry {
  at: Date;
  by: string | null;
  event: HistoryEvent;
  /** In the order made. A property may be there more than once. */
  changes: Change[];
}

interface HistoryRow {
  format: number;
  entry: string;
  changed_at: Exclude<StoredValue, null>;
  changed_by: string | null;
  event: HistoryEvent;
  property: string | null;
  member_id: string | null;
  member_property: string | null;
  old_value: string | null;
  new_value: string | null;
}

const ENTRY = new Key<string>();

/** What `work` does to a record, by cascades and hooks too, becomes one entry of its history. */
export function inOneEntry<Result>(work: () => Result): Result {
  return ENTRY.find() ? work() : ENTRY.with(randomUUID(), work);
}

const encoded = (value: unknown): string | null => (value == null ? null : JSON.stringify(value));

export async function appendHistory(
  entity: Entity,
  id: Id,
  event: HistoryEvent,
  changes: Change[],
): Promise<void> {
  // A row with no property marks the start or the end of a record.
  const marked: Partial<Change>[] = event === "update" ? changes : [{}, ...changes];
  if (marked.length === 0) return;
  const shared = {
    format: FORMAT_VERSION,
    entry: ENTRY.find() ?? randomUUID(),
    changed_at: new Date(),
    changed_by: actingSubject()?.principal ?? null,
    event,
    class_name: entity.spec.root,
    record_id: String(id),
  };
  const rows = marked.map(({ property, member, from, to }) => ({
    ...shared,
    property: property ?? null,
    member_id: member?.id ?? null,
    member_property: member?.property ?? null,
    old_value: encoded(from),
    new_value: encoded(to),
  }));
  const columns = columnList(undefined, Object.keys(rows[0] ?? {}));
  const values = rows.map((row) => sql`(${sql.join(Object.values(row))})`);
  await execute(sql`insert into ${TABLE} (${columns}) values ${sql.join(values)}`);
}

function toEntry(first: HistoryRow, rows: HistoryRow[]): StoredEntry {
  if (rows.some(({ format }) => Number(format) > FORMAT_VERSION))
    throw new Error(`${HISTORY_TABLE} has rows in a later format: use a newer Sangreal.`);
  const changes = rows.flatMap(({ property, member_id: id, member_property: inner, ...row }) =>
    property === null
      ? []
      : {
          property,
          ...(id !== null && inner !== null && { member: { id, property: inner } }),
          from: JSON.parse(row.old_value ?? "null") as unknown,
          to: JSON.parse(row.new_value ?? "null") as unknown,
        },
  );
  const at = valueType(INSTANT).fromStored(first.changed_at, INSTANT) as Date;
  return { at, by: first.changed_by, event: first.event, changes };
}

/** The entries that touch some properties, or some of their inline rows', newest first. */
export async function readHistory(
  entity: Entity,
  id: Id,
  wanted: { properties: string[]; memberProperties: string[]; max: number; offset: number },
): Promise<{ entries: StoredEntry[]; total: number }> {
  const isOwn = sql`class_name = ${entity.spec.root} and record_id = ${String(id)}`;
  const nullOr = (column: string, names: string[]): Sql =>
    anyOf([
      sql`${sql.id(column)} is null`,
      ...names.map((name): Sql => sql`${sql.id(column)} = ${name}`),
    ]);
  // An earlier record with this id may have been someone else's.
  const start = sql`select coalesce(max(id), 0) from ${TABLE} where ${isOwn} and property is null`;
  const source = sql`${TABLE} where ${isOwn} and id >= (${start}) and event <> 'delete'
    and ${nullOr("property", wanted.properties)} and ${nullOr("member_property", wanted.memberProperties)}`;
  const counted = await execute(sql`select count(distinct entry) as total from ${source}`);
  const total = Number(counted.rows[0]?.total);
  const page = await execute(
    sql`select entry from ${source} group by entry order by min(id) desc
        limit ${sql.lit(wanted.max)} offset ${sql.lit(wanted.offset)}`,
  );
  const ids = page.rows.map(({ entry }) => entry);
  if (ids.length === 0) return { entries: [], total };
  const { rows } = await sql<HistoryRow>`
    select * from ${source} and entry in (${sql.join(ids)}) order by id`.execute(currentKysely());
  const entries = ids.flatMap((entry) => {
    const own = rows.filter((row) => row.entry === entry);
    return own[0] ? toEntry(own[0], own) : [];
  });
  return { entries, total };
}
