import { UserError } from "../../model/diagnostics.js";

export const MAX_NESTING = 100;

export interface Token {
  kind: "word" | "number" | "string" | "operator" | "newline" | "group";
  /** For a group, its opening bracket; for a string, its text without the interpolated parts. */
  text: string;
  line: number;
  lastLine: number;
  children: Token[];
  /** For a string that interpolates: texts, and the tokens of each expression between them. */
  parts?: (string | Token[])[];
  /** The comment just before it; for a newline, the one that ends its line. */
  comment?: string;
}

const CLOSERS: Partial<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const ESCAPES: Partial<Record<string, string>> = {
  n: "\n",
  t: "\t",
  r: "\r",
  b: "\b",
  f: "\f",
  "\n": "",
};
const BEFORE_VALUE = new Set(["return", "in", "case", "assert", "else"]);

const SPACE = /(?:[^\S\n]|\\\n)+|^#!.*/y;
const WORD = /[\p{L}_$][\p{L}\p{N}_$]*/uy;
const NUMBER = /0[xX][\da-fA-F_]+[lLgG]?|\d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]?\d+)?[a-zA-Z]?/y;
const OPERATOR =
  /==~|<=>|\.\.<|===|!==|\?\.|\?:|\*\.|\.&|\.@|\.\.|->|::|=~|\+\+|--|&&|\|\||\*\*|<<|[=!<>+\-*/%&|^]=|[^]/y;
const PATH = /[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}_][\p{L}\p{N}_]*)*/uy;

/** Groovy or Java as a tree of brackets. It knows strings and comments, and nothing of the grammar. */
export function tokenize(text: string, file: string): Token[] {
  return new Tokenizer(text, file).until(undefined, 0);
}

class Tokenizer {
  private position = 0;
  private line = 1;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  until(closer: string | undefined, depth: number): Token[] {
    if (depth > MAX_NESTING)
      this.refuse(this.line, `nested deeper than the limit of ${MAX_NESTING} levels`);
    const tokens: Token[] = [];
    const opened = this.line;
    let comments: string[] = [];
    let isLineEmpty = true;
    for (this.take(SPACE); this.position < this.text.length; this.take(SPACE)) {
      const comment = this.comment();
      if (comment !== undefined) {
        comments.push(comment);
        isLineEmpty = false;
        continue;
      }
      const { line } = this;
      const letter = this.text.charAt(this.position);
      if (letter === closer) return ((this.position += 1), tokens);
      if (")]}".includes(letter)) this.refuse(line, `unexpected ${letter}`);
      const previous = tokens.at(-1);
      const token: Token = {
        line,
        children: [],
        ...this.token(letter, previous, depth),
        lastLine: this.line,
      };
      const isOnItsOwn = token.kind === "newline" && (!previous || previous.kind === "newline");
      // A blank line parts a comment from what follows it.
      if (!isOnItsOwn || isLineEmpty)
        [token.comment, comments] = [isOnItsOwn ? undefined : comments.join("\n") || undefined, []];
      if (!isOnItsOwn) tokens.push(token);
      isLineEmpty = token.kind === "newline";
    }
    return closer ? this.refuse(opened, `a bracket is never closed with ${closer}`) : tokens;
  }

  private token(
    letter: string,
    previous: Token | undefined,
    depth: number,
  ): Pick<Token, "kind" | "text"> & Partial<Token> {
    if (letter === "\n") return { kind: "newline", text: this.advance(1) };
    if (CLOSERS[letter])
      return {
        kind: "group",
        text: this.advance(1),
        children: this.until(CLOSERS[letter], depth + 1),
      };
    const quote = ["'''", '"""', "'", '"', "$/"].find((each) =>
      this.text.startsWith(each, this.position),
    );
    if (quote) return this.string(quote, depth);
    // After a value, a slash divides.
    const followsValue =
      previous &&
      (previous.kind === "word"
        ? !BEFORE_VALUE.has(previous.text)
        : !["operator", "newline"].includes(previous.kind) || /^(\+\+|--)$/.test(previous.text));
    if (letter === "/" && !followsValue) return this.string("/", depth);
    const word = this.take(WORD);
    if (word) return { kind: "word", text: word };
    const number = this.take(NUMBER);
    return number
      ? { kind: "number", text: number }
      : { kind: "operator", text: this.take(OPERATOR) };
  }

  private string(quote: string, depth: number): Pick<Token, "kind" | "text" | "parts"> {
    const { text, line } = this;
    const closer = quote === "$/" ? "/$" : quote;
    const parts: (string | Token[])[] = [];
    let current = "";
    for (this.advance(quote.length); !text.startsWith(closer, this.position);) {
      const [letter, next = ""] = [text[this.position], text[this.position + 1]];
      if (letter === undefined || (letter === "\n" && /^['"]$/.test(quote)))
        this.refuse(line, "a string is never closed");
      const interpolates = letter === "$" && quote[0] !== "'" && /[{\p{L}_]/u.test(next);
      if (interpolates) {
        this.advance(1);
        parts.push(
          current,
          next === "{"
            ? (this.advance(1), this.until("}", depth + 1))
            : tokenize(this.take(PATH), this.file),
        );
        current = "";
      } else current += letter === "\\" ? this.escape(quote, next) : this.advance(1);
    }
    this.advance(closer.length);
    return {
      kind: "string",
      text: current,
      parts: parts.length > 0 ? [...parts, current] : undefined,
    };
  }

  private escape(quote: string, next: string): string {
    if (quote.endsWith("/"))
      return quote === "/" && next === "/"
        ? this.advance(2).slice(1)
        : this.advance(next === "\\" ? 2 : 1);
    const unicode = this.take(/\\u[\da-fA-F]{4}/y);
    return unicode
      ? String.fromCharCode(Number.parseInt(unicode.slice(2), 16))
      : (this.advance(2), ESCAPES[next] ?? next);
  }

  private comment(): string | undefined {
    if (this.text.startsWith("//", this.position))
      return this.take(/[^\n]*/y)
        .replace(/^\/+ ?/, "")
        .trimEnd();
    if (!this.text.startsWith("/*", this.position)) return undefined;
    const end = this.text.indexOf("*/", this.position + 2);
    if (end < 0) this.refuse(this.line, "a comment is never closed");
    const lines = this.advance(end + 2 - this.position)
      .slice(2, -2)
      .split("\n");
    return lines
      .map((each) => each.trim().replace(/^\*+ ?/, ""))
      .join("\n")
      .trim();
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    return this.advance(pattern.exec(this.text)?.[0].length ?? 0);
  }

  private advance(length: number): string {
    const taken = this.text.slice(this.position, (this.position += length));
    for (let at = taken.indexOf("\n"); at >= 0; at = taken.indexOf("\n", at + 1)) this.line += 1;
    return taken;
  }

  private refuse(line: number, message: string): never {
    throw new UserError([{ location: { file: this.file, line }, message }]);
  }
}

export const is = (token: Token | undefined, text: string): boolean =>
  token !== undefined && token.kind !== "string" && token.text === text;

export interface Statement {
  tokens: Token[];
  comment?: string;
}

function continues(tokens: Token[], next: Token | undefined): boolean {
  const last = tokens.at(-1);
  const isOpen =
    last?.kind === "operator" &&
    !/^(\+\+|--|>|\*\.)$/.test(last.text) &&
    !(last.text === "*" && is(tokens.at(-2), "."));
  const isAnnotation =
    is(tokens[0], "@") &&
    tokens.every(
      (token, index) =>
        token.kind !== "word" || is(tokens[index - 1], "@") || is(tokens[index - 1], "."),
    );
  return (
    isOpen ||
    isAnnotation ||
    (next?.kind !== "string" &&
      /^(\.|\?\.?|\?:|:|&&|\|\||\{|extends|implements|throws|else|catch|finally)$/.test(
        next?.text ?? "",
      ))
  );
}

export function statementsIn(all: Token[]): Statement[] {
  const statements: Statement[] = [];
  let tokens: Token[] = [];
  const finish = (trailing?: string): void => {
    const previous = statements.at(-1);
    const comment = [tokens[0]?.comment, trailing].filter(Boolean).join("\n") || undefined;
    if (tokens.length > 0) statements.push({ tokens, comment });
    else if (previous) previous.comment ??= comment;
    tokens = [];
  };
  for (const [index, token] of all.entries()) {
    const next = all[index + 1];
    if (is(token, ";")) finish();
    else if (token.kind === "newline") {
      if (tokens.length > 200 || !continues(tokens, next)) finish(token.comment);
    } else tokens.push(token);
    // Two declarations on one line, the first with a body.
    if (
      is(token, "{") &&
      next?.kind === "word" &&
      !/^(else|catch|finally|while|as|in)$/.test(next.text)
    )
      finish();
  }
  finish();
  return statements;
}

/** Splits at a separator, leaving out line breaks and empty pieces. */
export function splitAt(tokens: Token[], separator: string): Token[][] {
  const pieces: Token[][] = [[]];
  for (const token of tokens) {
    if (is(token, separator)) pieces.push([]);
    else if (token.kind !== "newline") pieces.at(-1)?.push(token);
  }
  return pieces.filter((piece) => piece.length > 0);
}
