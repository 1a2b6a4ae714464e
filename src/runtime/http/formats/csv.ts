import { isReference, isUpload, shownMembers } from "../../../model/members.js";
import type { Property, Reference } from "../../../model/types.js";
import { VALUE_TYPES, valueType } from "../../../model/value-types/index.js";
import type { Row } from "../../database/dialect.js";
import { memberLabel } from "../../i18n/labels.js";
import { t } from "../../i18n/messages.js";
import type { Domain } from "../../records/domain.js";
import type { Entity } from "../../records/entity.js";
import { idFromRow, keyColumnsOf } from "../../records/ids.js";
import { complete, type Query } from "../../records/query/finders.js";
import { toRecords } from "../../records/query/select.js";
import { snapshotOf } from "../../records/query/snapshot.js";
import { entityOfRow, readMember } from "../../records/rows.js";
import { asText, cellOf, idCell, quoted, valueCell } from "./csv-cells.js";
import { LabelCells, MAX_REMEMBERED } from "./csv-labels.js";
import { download } from "./download.js";

type Column = Property | Reference;
type Writer = (rows: Row[]) => Promise<string>;

/** In bytes. Each write to a socket has a cost of its own. */
const SENT_AT_ONCE = 128 * 1024;
/** It tells Excel that the file is UTF-8. */
const BYTE_ORDER_MARK = "\uFEFF";
/** An instant that is spelt as a cell would spell it, on a day that every year has. */
const PLAIN_INSTANT =
  /^[1-9]\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d{3}Z$/;

const lineOf = (cells: string[]): string => `${cells.map(quoted).join(",")}\r\n`;

/** For a class whose `afterLoad` may change what is shown. */
function fromRecords(entity: Entity, columns: Column[]): Writer {
  const include = entity.members.filter(isReference).map(({ name }) => name);
  return async (rows) => {
    const records = (await complete(await toRecords(entity, rows), { include })) as Domain[];
    return records
      .map((each) => lineOf([idCell(each.id), ...columns.map((column) => cellOf(each, column))]))
      .join("");
  };
}

function storedCells(entity: Entity, property: Property): (row: Row) => string {
  const isInstant = valueType(property) === VALUE_TYPES.Date;
  return (row) => {
    const stored = row[property.column];
    // To make a `Date` and spell it again would take as long as the rest of the row.
    if (isInstant && typeof stored === "string" && PLAIN_INSTANT.test(stored)) return stored;
    const own = entityOfRow(entity, row);
    const member = own === entity ? property : own.member(property.path);
    return quoted(valueCell(readMember(own, member, row), property));
  };
}

/** The same text, several times faster, since it builds no records. */
function fromRows(entity: Entity, columns: Column[]): Writer {
  const key = keyColumnsOf(entity);
  const room = MAX_REMEMBERED / columns.filter(isReference).length;
  const sources = columns.map((column) =>
    column.kind === "value" ? storedCells(entity, column) : new LabelCells(entity, column, room),
  );
  return async (rows) => {
    const filled: string[][] = [];
    for (const source of sources)
      filled.push(source instanceof LabelCells ? await source.of(rows) : rows.map(source));
    const lines = rows.map((row, index) => {
      let line = quoted(idCell(idFromRow(entity, row, key)));
      for (const cells of filled) line += `,${cells[index]}`;
      return `${line}\r\n`;
    });
    return lines.join("");
  };
}

async function* chunksOf(entity: Entity, query: Query): AsyncGenerator<Uint8Array> {
  const columns = shownMembers(entity.members).filter(
    (member): member is Column =>
      member.path !== "id" &&
      (member.kind === "reference" || (member.kind === "value" && !isUpload(member))),
  );
  const header = [t("default.id.label"), ...columns.map((member) => memberLabel(entity, member))];
  yield Buffer.from(BYTE_ORDER_MARK + lineOf(header.map(asText)));
  const hasHook = entity.family.some(({ spec }) => spec.hooks.afterLoad);
  const write = (hasHook ? fromRecords : fromRows)(entity, columns);
  let [parts, size]: [Uint8Array[], number] = [[], 0];
  for await (const rows of snapshotOf(entity, query)) {
    const part = Buffer.from(await write(rows));
    parts.push(part);
    size += part.length;
    if (size < SENT_AT_ONCE) continue;
    yield Buffer.concat(parts);
    [parts, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(parts);
}

/** Every match of the query, as it was at one moment, without holding them all in memory. */
export function csvStream(entity: Entity, query: Query): ReadableStream<Uint8Array> {
  return download(chunksOf(entity, query));
}
