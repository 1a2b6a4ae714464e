/** A piece of a formula: SQL as it was written, or one of the class's own columns. */
export type FormulaPart = string | { column: string };

const TOKEN =
  /'(?:[^']|'')*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\/|\d[\w.]*|[\p{L}_][\p{L}\p{N}_$]*|\s+|::|[^]/gu;

/** Comments become spaces, so that none can swallow the rest of a query. */
export function tokensOf(formula: string): string[] {
  return (formula.match(TOKEN) ?? []).map((token) => (/^(--|\/\*)/.test(token) ? " " : token));
}

/** Whether the value can stand in brackets inside a query: its quotes and brackets close, and it is one statement. */
export function isFormula(value: unknown): boolean {
  if (typeof value !== "string") return false;
  const tokens = tokensOf(value);
  let depth = 0;
  for (const token of tokens) {
    if (token === "(") depth += 1;
    if (token === ")") depth -= 1;
    if (depth < 0 || /^['"`;\0]$/.test(token)) return false;
  }
  return depth === 0 && tokens.some((token) => token.trim());
}

/** After these comes a table, an alias, a type or a keyword, whatever it is called. */
const BEFORE_OTHER_NAME = /^(\.|::|\)|as|from|join|['\d][^]*)$/i;

/**
 * Finds the class's own columns in a formula. As in GORM, a bare name is one of them even inside a
 * subquery, where SQL would look in the subquery's table first.
 */
export function parseFormula(formula: string, columns: string[]): FormulaPart[] {
  const tokens = tokensOf(formula);
  return tokens.map((token, index) => {
    const name = token.replace(/^["`](.*)["`]$/, "$1").toLowerCase();
    const column = columns.find((each) => each.toLowerCase() === name);
    if (!column) return token;
    const [before = "", earlier = ""] = tokens
      .slice(0, index)
      .filter((each) => each.trim())
      .reverse();
    const after = tokens.slice(index + 1).find((each) => each.trim()) ?? "";
    const isOtherName =
      BEFORE_OTHER_NAME.test(before) ||
      /^[.(']/.test(after) ||
      (before === "(" && earlier.toLowerCase() === "extract");
    return isOtherName ? token : { column };
  });
}
