import { stringify } from "csv-stringify/sync";
import { isUpload, shownMembers } from "../../../model/members.js";
import type { Member } from "../../../model/types.js";
import { isMisfit, isNumeric, valueType } from "../../../model/value-types/index.js";
import { memberLabel } from "../../i18n/labels.js";
import { t } from "../../i18n/messages.js";
import { labelOf, type Domain } from "../../records/domain.js";
import type { Entity } from "../../records/entity.js";
import type { Query } from "../../records/query/finders.js";
import { streamAll } from "../../records/query/stream.js";
import { valueAt } from "../../records/state.js";
import { currentContext } from "../../support/context.js";

/** Apostrophes before it count too, so that an import can tell the text's own from the guard. */
const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** A spreadsheet would run text that starts like a formula; an apostrophe keeps it text. */
function asText(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** The text that a cell stands for. */
export function withoutGuard(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

export function cellOf(record: Domain, member: Member): string {
  const value = valueAt(record, member.path);
  if (value == null) return "";
  if (member.kind !== "value") return asText(labelOf(value as Domain));
  const type = valueType(member);
  const text = type.toCell?.(value, member) ?? String(type.toJson(value, member));
  return isNumeric(member) && !isMisfit(value, member) ? text : asText(text);
}

/** Every match of the query, written as the client takes it rather than held in memory. */
export function csvStream(entity: Entity, query: Query): ReadableStream<Uint8Array> {
  const members = shownMembers(entity.members).filter(
    (member) =>
      member.path !== "id" &&
      (member.kind === "reference" || (member.kind === "value" && !isUpload(member))),
  );
  const encode = (rows: string[][], bom = false): Uint8Array =>
    Buffer.from(stringify(rows, { bom, record_delimiter: "\r\n", quoted_match: /[\r\n;\t]/ }));
  const header = [t("default.id.label"), ...members.map((member) => memberLabel(entity, member))];
  const batches = streamAll(entity, query);
  const context = currentContext();
  return new ReadableStream({
    // The byte-order mark tells Excel that the file is UTF-8.
    start: (stream) => stream.enqueue(encode([header.map(asText)], true)),
    pull: (stream) =>
      context.run(async () => {
        const { done, value: records } = await batches.next();
        if (done) return stream.close();
        const id = (record: Domain): string =>
          typeof record.id === "number" ? String(record.id) : asText(record.id);
        stream.enqueue(
          encode(
            records.map((each) => [id(each), ...members.map((member) => cellOf(each, member))]),
          ),
        );
      }),
  });
}
