import type { Member, Property } from "../../../model/types.js";
import { isMisfit, isNumeric, valueType } from "../../../model/value-types/index.js";
import { labelOf, type Domain } from "../../records/domain.js";
import { valueAt } from "../../records/state.js";

/** Apostrophes before it count too, so that an import can tell the text's own from the guard. */
const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
/** A spreadsheet may take a semicolon or a tab for the separator. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

/** A spreadsheet would run text that starts like a formula; an apostrophe keeps it text. */
export function asText(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** The text that a cell stands for. */
export function withoutGuard(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

/** As RFC 4180 has it. */
export function quoted(cell: string): string {
  return NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

export function idCell(id: unknown): string {
  // `String` would cache each numeral, where only a full garbage collection frees it.
  if (Number.isSafeInteger(id)) return JSON.stringify(id);
  return typeof id === "string" ? asText(id) : String(id ?? "");
}

export function valueCell(value: unknown, property: Property): string {
  if (value == null) return "";
  const type = valueType(property);
  const text = type.toCell?.(value, property) ?? String(type.toJson(value, property));
  // A negative number starts like a formula.
  return FORMULA.test(text) && (!isNumeric(property) || isMisfit(value, property))
    ? `'${text}`
    : text;
}

export function cellOf(record: Domain, member: Member): string {
  const value = valueAt(record, member.path);
  if (member.kind === "value") return valueCell(value, member);
  return value == null ? "" : asText(labelOf(value as Domain));
}
