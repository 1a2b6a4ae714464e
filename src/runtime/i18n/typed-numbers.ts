import type { Member, Property } from "../../model/types.js";
import { INVALID, parseText, valueType } from "../../model/value-types/index.js";
import { componentOf } from "../../model/widgets.js";
import { memoize } from "../support/memoize.js";
import { currentLocale } from "./messages.js";

const points = new Map<string, string>();

function decimalPoint(): string {
  const locale = currentLocale();
  return memoize(points, locale, () => ((1.5).toLocaleString(locale).includes(",") ? "," : "."));
}

/** Whether a person types it as a number, rather than choosing it. */
export function isTypedNumber(member: Member): member is Property {
  return (
    member.kind === "value" &&
    valueType(member).category === "number" &&
    componentOf(member) === "InputField" &&
    !member.constraints.password
  );
}

/** A numeral with the decimal separator of the page's language. */
export function toTypedNumber(numeral: string, property: Property): string {
  return parseText(numeral, property) === INVALID ? numeral : numeral.replace(".", decimalPoint());
}

/** Reads a number as the page's language writes it. What could mean two numbers is `INVALID`. */
export function parseTypedNumber(text: string, property: Property): unknown {
  const point = decimalPoint();
  const grouping = point === "," ? "." : ",";
  const [whole = "", ...fraction] = text.trim().split(point);
  const isGrouped = new RegExp(`^[+-]?[1-9]\\d{0,2}([${grouping}\\s’']\\d{3})+$`).test(whole);
  // 1.240 on a German page, or 1,240 on an English one, may be a fraction in the other's spelling.
  if (isGrouped && fraction.length === 0 && /^[+-]?\d+[.,]\d+$/.test(whole)) return INVALID;
  const digits = isGrouped ? whole.replace(/[^\d+-]/g, "") : whole;
  return parseText([digits, ...fraction].join("."), property);
}
