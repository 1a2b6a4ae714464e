import type { Member, Property } from "../../../model/types.js";
import { INVALID, parseText, valueType } from "../../../model/value-types/index.js";

export const ENDS = ["from", "to"] as const;
export type End = (typeof ENDS)[number];

const DAY = /^\d{4}-\d\d-\d\d$/;

/** Whether a list can be kept to a range of the member's values. */
export function isOrdered(member: Member): member is Property {
  return member.kind === "value" && valueType(member).compare !== undefined;
}

/** Whether the text bounds an instant by a whole day. */
export function isWholeDay(property: Property, text: string): boolean {
  return property.type === "Date" && DAY.test(text.trim());
}

/** The comparison that one inclusive bound asks for. A day is one of the server's time zone. */
export function boundOf(property: Property, end: End, text: string): object | typeof INVALID {
  const value = parseText(text, property);
  if (value === INVALID) return INVALID;
  if (end === "from") return { greaterThanEquals: value };
  if (!(value instanceof Date && isWholeDay(property, text))) return { lessThanEquals: value };
  // Before the next day, since a database may keep finer times than milliseconds.
  const next = new Date(value);
  next.setHours(24, 0, 0, 0);
  return next.getUTCFullYear() > 9999 ? { isNotNull: true } : { lessThan: next };
}
