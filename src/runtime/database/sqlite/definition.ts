// SQLite keeps each table as the text of its `create table`. Changing that text, part by part,
// keeps whatever else a person has put into it.

const NAME = String.raw`"(?:[^"]|"")*"|\x60[^\x60]*\x60|\[[^\]]*\]|'(?:[^']|'')*'`;
const TOKEN = new RegExp(String.raw`${NAME}|--.*|/\*[^]*?\*/|[(),]|[^\s"'\x60[(),]+|\s+`, "g");
const TABLE_CONSTRAINT = /^(constraint|primary|unique|check|foreign)\b/i;

export interface Definition {
  /** The columns and constraints between the brackets. */
  parts: string[];
  /** Such as `without rowid`. */
  options: string;
}

export function tokensOf(sql: string): string[] {
  return (sql.match(TOKEN) ?? []).filter((token) => !/^(--|\/\*)/.test(token));
}

export function unquote(name: string): string {
  const quote = /^["'`[]/.exec(name)?.[0];
  return quote ? name.slice(1, -1).replaceAll(quote + quote, quote) : name;
}

/** Splits what is inside the first brackets at its commas. */
export function parseDefinition(sql: string): Definition {
  const parts = [""];
  const tokens = tokensOf(sql);
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    if (token === ")" && (depth -= 1) === 0) {
      return { parts: parts.map((part) => part.trim()), options: tokens.slice(index + 1).join("") };
    }
    if (token === "," && depth === 1) parts.push("");
    else if (depth > 0) parts[parts.length - 1] += token;
    if (token === "(") depth += 1;
  }
  return { parts: [], options: "" };
}

/** The column that a part defines; undefined for a constraint of the table. */
export function columnIn(part: string): string | undefined {
  return TABLE_CONSTRAINT.test(part) ? undefined : unquote(tokensOf(part)[0] ?? "");
}

/** The name that a part gives its constraint. */
export function constraintIn(part: string): string | undefined {
  const [first = "", second = ""] = tokensOf(part).filter((token) => token.trim());
  return first.toLowerCase() === "constraint" ? unquote(second) : undefined;
}

/** What is in the brackets after a keyword, such as `check` or `key`. */
export function bracketsAfter(part: string, keyword: string): string[] | undefined {
  const tokens = tokensOf(part);
  const start = tokens.findIndex((token) => token.toLowerCase() === keyword);
  return start < 0 ? undefined : parseDefinition(tokens.slice(start).join("")).parts;
}

const CLAUSE_START = /^(constraint|primary|not|null|unique|check|default|collate|references)$/i;

/** The clauses of a column's definition after its type, each with the word that says its kind. */
export function clausesOf(part: string): { kind: string; text: string }[] {
  const clauses = [{ kind: "", text: "" }];
  const tokens = tokensOf(part).slice(1);
  let [depth, previous] = [0, ""];
  for (const [index, token] of tokens.entries()) {
    const word = token.toLowerCase();
    const goesOn =
      /^(set|default|not|constraint)$/.test(previous) ||
      /^deferrable$/i.test(tokens[index + 2] ?? "");
    const last = clauses.at(-1) as (typeof clauses)[number];
    if (depth > 0 || !CLAUSE_START.test(word) || (goesOn && word !== "references"))
      last.text += token;
    else if (last.kind === "constraint")
      Object.assign(last, { kind: word, text: last.text + token });
    else clauses.push({ kind: word, text: token });
    depth += Number(token === "(") - Number(token === ")");
    if (word.trim()) previous = word;
  }
  return clauses.slice(1);
}
