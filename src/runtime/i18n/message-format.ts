import { memoize } from "../support/memoize.js";
import { formatDate } from "./date-patterns.js";
import { formatNumber } from "./number-patterns.js";

// Java's MessageFormat, but for one thing: an apostrophe quotes only a brace that starts no
// argument. So "can't", "l'{0}" and "'{0}'" mean what they seem to.

interface Argument {
  index: number;
  type: string;
  style: string;
  written: string;
}

type Part = string | Argument;

const parsed = new Map<string, Part[]>();
const TEXT = /''|'((?:\}|\{(?!\d+\s*[,}]))(?:[^']|'')*)'|[^][^'{]*/y;

function partsOf(pattern: string): Part[] {
  const parts: Part[] = [];
  for (let at = 0; at < pattern.length;) {
    const argument = argumentAt(pattern, at);
    TEXT.lastIndex = at;
    const [written = "", quoted] = argument ? [argument.written] : (TEXT.exec(pattern) ?? []);
    parts.push(argument ?? (quoted ?? written).replaceAll("''", "'"));
    at += written.length;
  }
  return parts;
}

function argumentAt(pattern: string, start: number): Argument | undefined {
  const rest = pattern.slice(start);
  const [head, index, type = ""] = /^\{(\d+)(?:\s*,([^,{}]*),?|(?=\}))/.exec(rest) ?? [];
  if (!head) return undefined;
  let depth = 0;
  for (const { 0: token, index: at } of rest.matchAll(/'[{}]'|[{}]/g)) {
    depth += Number(token === "{") - Number(token === "}");
    if (depth > 0) continue;
    const [style, written] = [rest.slice(head.length, at), rest.slice(0, at + 1)];
    return { index: Number(index), type: type.trim().toLowerCase(), style, written };
  }
  return undefined;
}

/** An argument that is not given stays as it was written. */
export function formatMessage(pattern: string, args: unknown[], locale: string): string {
  let text = "";
  for (const part of memoize(parsed, pattern, partsOf))
    text += typeof part === "string" ? part : formatArgument(part, args, locale);
  return text;
}

/** A value that does not suit its format is shown as it is, where Java would throw. */
function formatArgument(argument: Argument, args: unknown[], locale: string): string {
  const { index, type, style, written } = argument;
  const value = args[index];
  if (value == null) return written;
  const text = String(value);
  if (type === "number" && isNumeral(text)) return formatNumber(text, style, locale);
  if (type === "choice") return formatMessage(choose(style, Number(text)), args, locale);
  const isDated = type === "date" || type === "time";
  const date = isDated || value instanceof Date ? dateOf(value) : undefined;
  if (!date || Number.isNaN(date.getTime())) return text;
  if (isDated) return formatDate(date, type, style, locale);
  return date.toLocaleString(locale, { dateStyle: "short", timeStyle: "short" });
}

function isNumeral(text: string): text is `${number}` {
  return /^-?\d+(\.\d+)?(e[+-]?\d{1,3})?$/i.test(text);
}

/** A `LocalDate` and a `LocalTime` are text, and so are the arguments of a validation error. */
function dateOf(value: unknown): Date | undefined {
  if (value instanceof Date || typeof value === "number") return new Date(value);
  const text = String(value);
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return new Date(`${text}T00:00`);
  if (/^\d\d:\d\d(:[\d.]+)?$/.test(text)) return new Date(`1970-01-01T${text}`);
  return /^\d{4}-\d\d-\d\dT| GMT[+-]\d{4}/.test(text) ? new Date(text) : undefined;
}

/** The last alternative of `0#none|1#one|1<many` whose limit the number reaches, or else the first. */
function choose(style: string, number: number): string {
  const limited = String.raw`\s*(-?(?:∞|[\d.]+(?:[eE]-?\d+)?))\s*([#≤<])`;
  const alternatives = [""];
  let depth = 0;
  for (const [token] of style.matchAll(/'[{}|#<]'|[^]/g)) {
    depth += Number(token === "{") - Number(token === "}");
    if (token === "|" && depth === 0) alternatives.push("");
    else alternatives.push(`${alternatives.pop()}${token.replace(/^'([|#<])'$/, "$1")}`);
  }
  let chosen: string | undefined;
  for (const alternative of alternatives) {
    const [head, written = "", relation] = new RegExp(`^${limited}`).exec(alternative) ?? [];
    const limit = Number(written.replace("∞", "Infinity"));
    const isReached = relation === "<" ? number > limit : number >= limit;
    if (head && (chosen === undefined || isReached)) chosen = alternative.slice(head.length);
  }
  return chosen ?? String(number);
}
