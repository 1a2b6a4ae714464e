import pg from "pg";
import { isoInstant } from "../exact-instant.js";

type Parser = (text: string) => unknown;

const INSTANT = /^(\d{4,}-\d\d-\d\d) ([\d:.]+)(?:([+-])([\d:]+))?$/;
const UTC_INSTANT = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d{1,3})?\+00$/;

const asWritten = (text: string): string => text;

/** The offset is that of the session's zone. `infinity` and years before Christ stay as written. */
function toInstant(text: string): string {
  // The server writes only days that exist, so the usual case needs no arithmetic.
  if (UTC_INSTANT.test(text))
    return `${text.slice(0, 10)}T${text.slice(11, 19)}.${text.slice(20, -3).padEnd(3, "0")}Z`;
  const [, day, clock = "", sign, offset = "0"] = INSTANT.exec(text) ?? [];
  if (!day) return text;
  const [hours = 0, minutes = 0, seconds = 0] = offset.split(":").map(Number);
  const east = (hours * 3600 + minutes * 60 + seconds) * (sign === "-" ? -1 : 1);
  return (
    isoInstant(
      day.replace(/^\d{5,}/, (year) => `+${year.padStart(6, "0")}`),
      clock,
      east,
    ) ?? text
  );
}

/** By type id: values are read in the forms that SQLite gives. */
const PARSERS: Partial<Record<number, Parser>> = {
  16: (text) => Number(text === "t"),
  20: (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)),
  114: asWritten,
  1082: asWritten,
  1114: toInstant,
  1184: toInstant,
  3802: asWritten,
};

/** Queries get the driver's arrays, intervals and points. As text, each is what the server wrote. */
function keepingText(parse: Parser): Parser {
  return (text) => {
    const value = parse(text);
    const isParsed = typeof value === "object" && value !== null && !(value instanceof Uint8Array);
    return isParsed ? Object.defineProperty(value, "toString", { value: () => text }) : value;
  };
}

export const types = {
  getTypeParser: (id: number) => PARSERS[id] ?? keepingText(pg.types.getTypeParser(id)),
} as pg.CustomTypesConfig;
