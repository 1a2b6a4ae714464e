import { isInline } from "../../model/inline.js";
import { isAssociation, isUpload, shownMembers } from "../../model/members.js";
import type { Association, Member } from "../../model/types.js";
import { INVALID, valueType } from "../../model/value-types/index.js";
import { displayValue, memberLabel } from "../i18n/labels.js";
import { currentLocale, t } from "../i18n/messages.js";
import type { Domain } from "../records/domain.js";
import { entityNamed, entityOf, type Entity } from "../records/entity.js";
import { keyOf } from "../records/history/recording.js";
import {
  readHistory,
  type Change,
  type HistoryEvent,
  type StoredEntry,
} from "../records/history/store.js";
import type { Page } from "../records/query-types.js";
import type { Id } from "../records/record.js";
import { withheldMembers } from "./disclosure.js";
import { Labels } from "./history-labels.js";
import { HttpError } from "./http-error.js";
import { MAX_PAGE_SIZE } from "./list-query.js";
import { Params } from "./params.js";
import { currentRequest } from "./request-context.js";
import { mayDoToRow } from "./row-access.js";

const PAGE_SIZE = 25;

/** One save of a record, in the visitor's language. Its JSON has the values themselves. */
export interface HistoryEntry {
  at: Date;
  /** `at`, as text. */
  when: string;
  /** The principal; null for a guest or a script. */
  by: string | null;
  event: HistoryEvent;
  changes: { name: string; label: string; from: string; to: string }[];
  toJSON(): object;
}

/** A change, with the member that its values belong to. */
interface Placed {
  name: string;
  label: string;
  entity: Entity;
  member: Member;
  /** Set for a change inside an inline row. */
  row?: { collection: Association; id: string };
  from: unknown;
  to: unknown;
}

const idsIn = (value: unknown): Id[] => ([value ?? []].flat() as { id: Id }[]).map(({ id }) => id);
const isLink = (value: unknown): boolean =>
  [value ?? []].flat().every((each) => Object.hasOwn(Object(each) as object, "id"));

function rowsNamedIn(changes: Placed[]): { target: string; ids: Id[] }[] {
  return changes.flatMap(({ member, row, from, to }) => [
    ...(row ? [{ target: row.collection.target, ids: [row.id] }] : []),
    ...(isAssociation(member) ? [{ target: member.target, ids: [from, to].flatMap(idsIn) }] : []),
  ]);
}

const byKey = (entity: Entity, members: Member[]): Map<string, Member> =>
  new Map(shownMembers(members).map((member) => [keyOf(entity, member), member]));

/** The properties of a collection's inline rows that the reader may be told. */
function rowMembersOf(collection: Member): Map<string, Member> {
  if (!isInline(collection)) return new Map();
  const target = entityNamed(collection.target);
  return byKey(target, mayDoToRow(target, "index") ? target.members : []);
}

function place(entity: Entity, member: Member, { member: inRow, from, to }: Change): Placed[] {
  const own = { name: member.path, label: memberLabel(entity, member), entity, member, from, to };
  if (!inRow) return [own];
  const inner = rowMembersOf(member).get(inRow.property);
  if (!inner || !isAssociation(member)) return [];
  const target = entityNamed(member.target);
  const name = `${member.path}#${inRow.id}.${inner.path}`;
  const row = { collection: member, id: inRow.id };
  return [
    { name, label: memberLabel(target, inner), entity: target, member: inner, row, from, to },
  ];
}

/** One change for each name: a value's first and last, or all that left and came to a collection. */
function merged(changes: Placed[]): Placed[] {
  const byName = new Map<string, Placed>();
  for (const change of changes) {
    const first = byName.get(change.name);
    if (!first) byName.set(change.name, change);
    else if (change.member.kind !== "collection" && change.member.kind !== "hasOne")
      first.to = change.to;
    else for (const end of ["from", "to"] as const) first[end] = [first[end], change[end]].flat();
  }
  return [...byName.values()];
}

/** A reference to a row that is out of sight reads as empty, as it does on the record. */
function inSight({ member }: Placed, value: unknown, labels: Labels): unknown {
  if (!isAssociation(member)) return value;
  const links = idsIn(value).flatMap((id) => (labels.of(member, id) === undefined ? [] : { id }));
  return member.kind === "collection" ? links : (links[0] ?? null);
}

function textOf({ entity, member }: Placed, value: unknown, labels: Labels): string {
  if (value === null || member.kind === "embedded") return "";
  if (member.kind !== "value")
    return idsIn(value)
      .map((id) => labels.of(member, id))
      .join(", ");
  if (isUpload(member)) return t("history.upload", (value as { size?: number }).size);
  // The property may have had another type, or other choices, at the time.
  const parsed = valueType(member).parse(value, member);
  if (parsed !== INVALID) return displayValue(entity, member, parsed);
  return typeof value === "string" ? value : JSON.stringify(value);
}

function toEntry({ at, by, event }: StoredEntry, placed: Placed[], labels: Labels): HistoryEntry {
  const changes = placed
    .filter(({ row }) => !row || labels.showsValuesOf(row.collection, row.id))
    .map((each) => ({
      ...each,
      from: inSight(each, each.from, labels),
      to: inSight(each, each.to, labels),
    }))
    .filter(({ from, to }) => [from, to].some((value) => [value ?? []].flat().length > 0));
  const values = Object.fromEntries(changes.map(({ name, from, to }) => [name, { from, to }]));
  return {
    at,
    when: formatInstant(at),
    by,
    event,
    changes: changes.map((each) => ({
      name: each.name,
      label: each.row
        ? `${labels.of(each.row.collection, each.row.id)}: ${each.label}`
        : each.label,
      from: textOf(each, each.from, labels),
      to: textOf(each, each.to, labels),
    })),
    toJSON: () => ({ at, by, event, changes: values }),
  };
}

const formatInstant = (at: Date): string =>
  at.toLocaleString(currentLocale(), { dateStyle: "medium", timeStyle: "medium" });

/**
 * The page of an auditable record's history that the request's `max` and `offset` ask for, newest
 * first, without what the reader may not see.
 *
 * @example
 * return this.json(await historyOf(race));
 */
export async function historyOf(record: Domain): Promise<Page<HistoryEntry>> {
  const entity = entityOf(record);
  if (!entity.spec.isAuditable) throw new HttpError(404);
  const params = new Params(currentRequest());
  const max = Math.min(Math.max(params.int("max") ?? 0, 0) || PAGE_SIZE, MAX_PAGE_SIZE);
  const offset = Math.max(params.int("offset") ?? 0, 0);
  const withheld = withheldMembers(record);
  const members = byKey(
    entity,
    entity.members.filter((each) => !withheld.includes(each)),
  );
  const { entries, total } = await readHistory(entity, record.id, {
    properties: [...members.keys()],
    memberProperties: [...members.values()].flatMap((each) => [...rowMembersOf(each).keys()]),
    max,
    offset,
  });
  const placed = entries.map(({ changes }) =>
    merged(
      changes.flatMap((change) => {
        const member = members.get(change.property);
        return member ? place(entity, member, change) : [];
      }),
    ).filter(({ member, from, to }) => !isAssociation(member) || [from, to].every(isLink)),
  );
  const labels = new Labels();
  await labels.load(rowsNamedIn(placed.flat()));
  const items = entries
    .map((entry, index) => toEntry(entry, placed[index] ?? [], labels))
    .filter(({ event, changes }) => event !== "update" || changes.length > 0);
  return { items, total, max, offset };
}
