import { sameName, type LiveColumn } from "../../model/live-schema.js";

// What reading the catalog of each database has in common.

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => unknown): Map<unknown, Item[]> {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  }
  return groups;
}

const QUOTED = /'((?:[^']|'')*)'/g;

/** The texts in a piece of SQL. */
export function quotedTexts(sql: string, hasBackslashes = false): string[] {
  if (!hasBackslashes)
    return [...sql.matchAll(QUOTED)].map(([, text = ""]) => text.replaceAll("''", "'"));
  const controls: Partial<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };
  return [...sql.matchAll(/'((?:[^'\\]|''|\\.)*)'/gs)].map(([, text = ""]) =>
    text.replace(/''|\\(.)/gs, (_, escaped: string = "'") => controls[escaped] ?? escaped),
  );
}

/** Notes on a column what a check constraint says of it, if that is a list of values or "is an array"; any other goes to the table. */
export function applyCheck(
  otherChecks: string[],
  column: LiveColumn | undefined,
  name: string | undefined,
  clause: string,
  hasBackslashes = false,
): void {
  const texts = quotedTexts(clause, hasBackslashes);
  const shape = clause
    .replace(hasBackslashes ? /(_\w+)?'(?:[^'\\]|''|\\.)*'/gs : QUOTED, "?")
    .replace(/"(?:[^"]|"")*"|`[^`]*`/g, "x")
    .replace(/::(character varying|\w+)(\[\])?/g, "")
    .replace(/^\s*check|[()[\]]/gi, " ")
    .replace(/\s+/g, " ")
    .trim();
  if (column && /^json_type(of)? \S+ = \?$/i.test(shape) && sameName(texts[0] ?? "", "array"))
    column.type = "list";
  else if (
    column &&
    /^\S+ (in|= any array|=) \?( ?, ?\?)*$/i.test(shape) &&
    /varchar|text/.test(column.type)
  )
    column.values = texts;
  else return void otherChecks.push(clause);
  column.check = name;
}

/** Notes a column's default, given as SQL. */
export function applyDefault(
  column: LiveColumn,
  written: string | null,
  hasBackslashes = false,
): void {
  const sql = written
    ?.replace(/::[\w ".]+(\(\d+\))?$/, "")
    .replace(/^\((.*)\)$/s, "$1")
    .replace(/^b(?='[01]'$)/, "");
  if (sql === undefined || /^null$/i.test(sql)) return;
  const isText = /^'.*'$/s.test(sql) && quotedTexts(sql, hasBackslashes).length === 1;
  if (isText) column.default = quotedTexts(sql, hasBackslashes)[0];
  else if (/^(-?[\d.]+(e[+-]?\d+)?|true|false)$/i.test(sql)) column.default = sql.toLowerCase();
  else column.computedDefault = sql;
}
