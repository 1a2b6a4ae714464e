import { randomUUID } from "node:crypto";

// JSON holds numbers that a double cannot, such as 12345678901234567890. Code gets the nearest
// double, and the numeral is remembered beside the object or array that holds it.

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

const SAFE_DIGITS = 15;

/** Stands before a numeral while it passes through `JSON.stringify` as text. */
const MARK = randomUUID();
const MARKED = new RegExp(`"${MARK}([^"]*)"`, "g");

const numerals = new WeakMap<object, Map<string, string>>();

const isContainer = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null;

/** The same document, with each number that a double could round or respell turned into text. */
export function quoteNumerals(text: string): string {
  return text.replace(TOKEN, (token) =>
    token.startsWith('"') || (token.length <= SAFE_DIGITS && String(Number(token)) === token)
      ? token
      : `"${token}"`,
  );
}

/** `exact` is a document from `quoteNumerals`. Its numerals go to the equal numbers in the same places. */
export function rememberNumerals(value: unknown, exact: unknown, plain: unknown = value): void {
  if (!isContainer(value) || !isContainer(exact) || !isContainer(plain)) return;
  for (const [key, item] of Object.entries(value)) {
    const numeral = exact[key];
    if (typeof item !== "number") rememberNumerals(item, numeral, plain[key] ?? null);
    else if (typeof numeral === "string" && item === plain[key] && numeral !== String(item)) {
      const known = numerals.get(value) ?? new Map<string, string>();
      if (!known.has(key)) numerals.set(value, known.set(key, numeral));
    }
  }
}

export function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  const quoted = quoteNumerals(text);
  if (quoted !== text) rememberNumerals(value, JSON.parse(quoted));
  return value;
}

/** `replace` is given each item after and before its `toJSON`. */
export function stringifyJson(
  value: unknown,
  indent?: number,
  replace?: (item: unknown, original: unknown) => unknown,
): string {
  function mark(this: Record<string, unknown>, key: string, given: unknown): unknown {
    const item = replace ? replace(given, this[key]) : given;
    const numeral = numerals.get(this)?.get(key);
    return numeral !== undefined && Number(numeral) === item ? MARK + numeral : item;
  }
  return JSON.stringify(value, mark, indent).replace(MARKED, "$1");
}

/** Gives back their digits to the numbers that a copy or a client has only rounded. */
export function withNumeralsOf(earlier: string, text: string): string {
  const quoted = quoteNumerals(earlier);
  if (quoted === earlier) return text;
  const value = parseJson(text);
  rememberNumerals(value, JSON.parse(quoted), JSON.parse(earlier));
  return stringifyJson(value);
}
