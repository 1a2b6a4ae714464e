import { MAX_NESTING, is, splitAt, statementsIn, type Statement, type Token } from "./tokens.js";

export type Expression =
  | { kind: "literal"; value: string | number | bigint | boolean | null }
  | { kind: "template"; parts: (string | Expression)[] }
  | { kind: "name"; name: string }
  | { kind: "member"; object: Expression; name: string }
  | { kind: "call"; callee: Expression; args: Arguments }
  | { kind: "new"; name: string; args: Arguments }
  | ({ kind: "list" } & Arguments)
  | { kind: "closure"; parameters?: string[]; body: Statement[] }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "ternary"; test: Expression; yes: Expression; no: Expression }
  | { kind: "unknown" };

export interface Arguments {
  positional: Expression[];
  named: Map<string, Expression>;
}

const UNKNOWN: Expression = { kind: "unknown" };
const MAX_EXPRESSION_LENGTH = 400;
const LEVELS = [
  ["||"],
  ["&&"],
  ["==", "!=", "==~", "=~"],
  ["<", ">", "<=", ">=", "in", "as"],
  ["..", "..<", "<<"],
  ["+", "-"],
  ["*", "/", "%"],
  ["**"],
];
const CONSTANTS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);
const CAST = /^(short|int|long|byte|float|double|char|[A-Z]\w*)$/;

/** Whatever is not understood becomes `unknown`, never an error. */
export function parseExpression(all: Token[]): Expression {
  const tokens = all.filter(({ kind }) => kind !== "newline");
  if (tokens.length > MAX_EXPRESSION_LENGTH) return UNKNOWN;
  const parser = new Parser(tokens);
  const expression = parser.conditional();
  return parser.isDone ? expression : UNKNOWN;
}

/** Also the entries of a list or a map. */
function parseArguments(tokens: Token[]): Arguments {
  const args: Arguments = { positional: [], named: new Map() };
  for (const piece of splitAt(tokens, ",")) {
    const [key, colon, ...value] = piece;
    if (key && is(colon, ":")) args.named.set(key.text, parseExpression(value));
    else if (!is(key, ":")) args.positional.push(parseExpression(piece));
  }
  return args;
}

/** `a.b.c` as text. */
export function pathOf(expression: Expression | undefined): string | undefined {
  if (expression?.kind !== "member")
    return expression?.kind === "name" ? expression.name : undefined;
  const start = pathOf(expression.object);
  return start && `${start}.${expression.name}`;
}

function numberOf(written: string): number | bigint {
  const digits = written
    .replaceAll("_", "")
    .replace(/^0x/i.test(written) ? /[lg]$/i : /[a-z]$/i, "");
  if (/^0[0-7]+$/.test(digits) && !/[df]$/i.test(written)) return Number.parseInt(digits, 8);
  return /^\d{16,40}$/.test(digits) && !Number.isSafeInteger(Number(digits))
    ? BigInt(digits)
    : Number(digits);
}

function closureOf({ children }: Token): Expression {
  const arrow = children.findIndex((token) => is(token, "->"));
  const head = children.slice(0, Math.max(arrow, 0));
  const hasParameters =
    arrow >= 0 &&
    head.every(({ kind, text }) => kind === "word" || kind === "newline" || ",.<>".includes(text));
  const parameters = hasParameters
    ? splitAt(head, ",").map((each) => each.at(-1)?.text ?? "")
    : undefined;
  return {
    kind: "closure",
    parameters,
    body: statementsIn(hasParameters ? children.slice(arrow + 1) : children),
  };
}

let depth = 0;

class Parser {
  private position = 0;

  constructor(private readonly tokens: Token[]) {}

  get isDone(): boolean {
    return this.position === this.tokens.length;
  }

  conditional(): Expression {
    if (depth > MAX_NESTING) return UNKNOWN;
    depth += 1;
    try {
      const test = this.binary(0);
      if (this.accept("?:"))
        return { kind: "binary", operator: "?:", left: test, right: this.conditional() };
      if (!this.accept("?")) return test;
      const yes = this.conditional();
      return this.accept(":") ? { kind: "ternary", test, yes, no: this.conditional() } : UNKNOWN;
    } finally {
      depth -= 1;
    }
  }

  private accept(...texts: string[]): Token | undefined {
    return texts.some((text) => is(this.tokens[this.position], text))
      ? this.tokens[this.position++]
      : undefined;
  }

  private binary(level: number): Expression {
    const operators = LEVELS[level];
    if (!operators) return this.unary();
    let left = this.binary(level + 1);
    for (let operator = this.accept(...operators); operator; operator = this.accept(...operators)) {
      // A conversion changes nothing that matters here.
      if (operator.text === "as") this.position = this.tokens.length;
      else left = { kind: "binary", operator: operator.text, left, right: this.binary(level + 1) };
    }
    return left;
  }

  private unary(): Expression {
    const [first, next] = this.tokens.slice(this.position, this.position + 2);
    const [type, other] = is(first, "(") ? (first?.children ?? []) : [];
    const isCast =
      type &&
      !other &&
      CAST.test(type.text) &&
      next &&
      (next.kind !== "operator" || (is(next, "-") && /^[a-z]/.test(type.text)));
    if (isCast) this.position += 1;
    const operator = this.accept("!", "-", "+", "~");
    return operator
      ? { kind: "unary", operator: operator.text, operand: this.unary() }
      : this.postfix(this.primary());
  }

  private postfix(start: Expression): Expression {
    for (let expression = start; ;) {
      const token = this.accept(".", "?.", "*.", "(", "{");
      if (!token) return expression;
      if (token.text === "(")
        expression = { kind: "call", callee: expression, args: parseArguments(token.children) };
      else if (token.text === "{")
        expression = {
          kind: "call",
          callee: expression,
          args: { positional: [closureOf(token)], named: new Map() },
        };
      else
        expression = {
          kind: "member",
          object: expression,
          name: this.tokens[this.position++]?.text ?? "",
        };
    }
  }

  private primary(): Expression {
    const token = this.tokens[this.position++];
    if (token?.kind === "number") return { kind: "literal", value: numberOf(token.text) };
    if (token?.kind === "string") {
      const parts = token.parts?.map((part) =>
        typeof part === "string" ? part : parseExpression(part),
      );
      return parts ? { kind: "template", parts } : { kind: "literal", value: token.text };
    }
    if (token?.kind === "group") {
      if (token.text === "[") return { kind: "list", ...parseArguments(token.children) };
      return token.text === "(" ? parseExpression(token.children) : closureOf(token);
    }
    if (token?.kind !== "word") return UNKNOWN;
    if (CONSTANTS.has(token.text))
      return { kind: "literal", value: CONSTANTS.get(token.text) as boolean | null };
    if (token.text !== "new") return { kind: "name", name: token.text };
    const open = this.tokens.findIndex((each, index) => index >= this.position && is(each, "("));
    const name = this.tokens
      .slice(this.position, open)
      .map(({ text }) => text)
      .join("");
    this.position = open < 0 ? this.tokens.length : open + 1;
    return open < 0
      ? UNKNOWN
      : { kind: "new", name, args: parseArguments(this.tokens[open]?.children ?? []) };
  }
}

/** One line of a `constraints` or `mapping` block. */
export interface Call extends Arguments {
  name: string;
  line: number;
  lastLine?: number;
  /** Set for `name: …`, which Groovy takes as a label, and for anything else that is not a call. */
  problem?: string;
}

export function callsIn(block: Expression | undefined): Call[] {
  const closure = block?.kind === "call" ? block.args.positional.at(-1) : block;
  return (closure?.kind === "closure" ? closure.body : []).map(
    ({ tokens: [first, ...rest] }): Call => {
      const { text: name = "", line = 0 } = first ?? {};
      const [second, third] = rest;
      const call = {
        name,
        line,
        lastLine: rest.at(-1)?.lastLine,
        ...parseArguments(is(second, "(") && !third ? (second?.children ?? []) : rest),
      };
      if (is(second, ":"))
        return { ...call, problem: `"${name}:" is a label, and has no effect in Grails either` };
      const isCall =
        !/^(if|for|def|switch|while)$/.test(name) &&
        (second?.kind !== "operator" || is(second, "-")) &&
        !(is(second, "(") && third);
      return isCall
        ? call
        : { ...call, problem: `the statement that starts with "${name}" is not translated` };
    },
  );
}
