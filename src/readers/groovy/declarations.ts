import type { Location } from "../../model/diagnostics.js";
import { parseExpression, type Expression } from "./expressions.js";
import { is, statementsIn, tokenize, type Statement, type Token } from "./tokens.js";

export interface TypeName {
  name: string;
  arguments: string[];
  isArray: boolean;
}

export interface GroovyField {
  name: string;
  /** Absent for `def`. */
  type?: TypeName;
  modifiers: string[];
  initial?: Expression;
  comment?: string;
  location: Location;
  lastLine?: number;
}

export interface GroovyMethod {
  name: string;
  body: Statement[];
  lastLine?: number;
  location: Location;
}

export interface Unit {
  lines: string[];
  package: string;
  /** Qualified names by the name that they go by here. Static members are among them. */
  imports: Map<string, string>;
  starImports: string[];
}

export interface GroovyType {
  kind: "class" | "enum" | "trait" | "interface";
  name: string;
  qualifiedName: string;
  unit: Unit;
  outer?: GroovyType;
  modifiers: string[];
  parents: string[];
  interfaces: string[];
  fields: GroovyField[];
  methods: GroovyMethod[];
  constants: string[];
  comment?: string;
  location: Location;
}

const MODIFIERS = new Set(
  "public private protected static final abstract transient volatile synchronized def var default".split(
    " ",
  ),
);
const KINDS = new Set(["class", "enum", "trait", "interface"]);
const textOf = (tokens: Token[]): string => tokens.map(({ text }) => text).join("");

/** Annotations count as modifiers, with their `@`. */
function withoutModifiers(all: Token[]): [modifiers: string[], rest: Token[]] {
  const modifiers: string[] = [];
  let at = 0;
  for (
    ;
    is(all[at], "@") || (all[at]?.kind === "word" && MODIFIERS.has(all[at]?.text ?? ""));
    at += 1
  ) {
    const isAnnotation = is(all[at], "@");
    if (isAnnotation) for (at += 1; is(all[at + 1], "."); at += 2);
    modifiers.push((isAnnotation ? "@" : "") + (all[at]?.text ?? ""));
    if (isAnnotation && is(all[at + 1], "(")) at += 1;
  }
  return [modifiers, all.slice(at)];
}

/** Splits at the commas that are not between `<` and `>`. */
function listed(tokens: Token[]): Token[][] {
  const pieces: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += Number(is(token, "<")) - Number(is(token, ">"));
    if (is(token, ",") && depth <= 0) pieces.push([]);
    else pieces.at(-1)?.push(token);
  }
  return pieces;
}

function typeNameOf(tokens: Token[]): TypeName {
  const [name = "", inner = ""] = textOf(tokens)
    .replaceAll("[", "")
    .split(/<(.*)>/);
  return { name, arguments: inner.split(",").filter(Boolean), isArray: is(tokens.at(-1), "[") };
}

class TypeReader {
  readonly types: GroovyType[] = [];
  private readonly unit: Unit;

  constructor(
    private readonly file: string,
    text: string,
  ) {
    this.unit = { lines: text.split("\n"), package: "", imports: new Map(), starImports: [] };
  }

  read(statements: Statement[], outer?: GroovyType): void {
    for (const { tokens: all, comment } of statements) {
      const [modifiers, tokens] = withoutModifiers(all);
      const [first, second] = tokens;
      const location = { file: this.file, line: first?.line };
      if (!first) continue;
      if (!outer && is(first, "package")) this.unit.package = textOf(tokens.slice(1));
      else if (!outer && is(first, "import"))
        this.addImport(tokens.slice(is(second, "static") ? 2 : 1));
      else if (KINDS.has(first.text) && second?.kind === "word")
        this.addType(tokens, { modifiers, comment, location, outer });
      else if (outer)
        addMember(outer, tokens, {
          modifiers,
          comment,
          location,
          lastLine: tokens.at(-1)?.lastLine,
        });
    }
  }

  private addImport(tokens: Token[]): void {
    const alias = tokens.findIndex((token) => is(token, "as"));
    const name = textOf(alias < 0 ? tokens : tokens.slice(0, alias));
    if (name.endsWith(".*")) this.unit.starImports.push(name.slice(0, -2));
    else this.unit.imports.set(tokens.at(-1)?.text ?? "", name);
  }

  private addType(
    tokens: Token[],
    known: Pick<GroovyType, "modifiers" | "comment" | "location" | "outer">,
  ): void {
    const [kind = "", name = ""] = tokens.map(({ text }) => text);
    const body = tokens.find((token) => is(token, "{"))?.children ?? [];
    const head = tokens.slice(2).filter((token) => !is(token, "{"));
    const namesAfter = (word: string): string[] => {
      const start = head.findLastIndex((token) => is(token, word));
      const end = head.findIndex((token, index) => index > start && is(token, "implements"));
      return start < 0
        ? []
        : listed(head.slice(start + 1, end < 0 ? undefined : end)).map(
            (each) => typeNameOf(each).name,
          );
    };
    const type: GroovyType = {
      ...known,
      kind: kind as GroovyType["kind"],
      name,
      qualifiedName: [known.outer?.qualifiedName ?? this.unit.package, name]
        .filter(Boolean)
        .join("."),
      unit: this.unit,
      parents: namesAfter("extends"),
      interfaces: namesAfter("implements"),
      fields: [],
      methods: [],
      constants: [],
    };
    this.types.push(type);
    this.read(statementsIn(kind === "enum" ? takeConstants(type, body) : body), type);
  }
}

/** An enum's constants come first, with commas or line breaks between them. Gives what follows. */
function takeConstants(type: GroovyType, body: Token[]): Token[] {
  const isBetween = (token?: Token): boolean => is(token, ",") || token?.kind === "newline";
  let at = 0;
  for (;;) {
    while (isBetween(body[at]) || body[at]?.kind === "group") at += 1;
    const start = at;
    while (is(body[at], "@")) at += is(body[at + 2], "(") ? 3 : 2;
    const word = body[at];
    if (at > start && isBetween(word)) continue;
    for (at += 1; body[at]?.kind === "group";) at += 1;
    const isConstant =
      word?.kind === "word" &&
      word.text !== type.name &&
      !MODIFIERS.has(word.text) &&
      (!body[at] || isBetween(body[at]) || is(body[at], ";"));
    if (!isConstant) return body.slice(start);
    type.constants.push(word.text);
  }
}

function addMember(
  type: GroovyType,
  tokens: Token[],
  known: Pick<GroovyField, "modifiers" | "comment" | "location" | "lastLine">,
): void {
  const equals = tokens.findIndex((token) => is(token, "="));
  const open = tokens.findIndex((token) => is(token, "("));
  if (open > 0 && (equals < 0 || open < equals)) {
    const body = statementsIn(tokens.findLast((token) => is(token, "{"))?.children ?? []);
    return void type.methods.push({
      name: tokens[open - 1]?.text ?? "",
      body,
      location: known.location,
      lastLine: known.lastLine,
    });
  }
  let declared: TypeName | undefined;
  for (const [index, piece] of listed(tokens).entries()) {
    const split = piece.findIndex((token) => is(token, "="));
    const head = split < 0 ? piece : piece.slice(0, split);
    const name = head.at(-1);
    if (name?.kind !== "word") continue;
    if (index === 0 && head.length > 1) declared = typeNameOf(head.slice(0, -1));
    type.fields.push({
      ...known,
      name: name.text,
      type: declared,
      initial: split < 0 ? undefined : parseExpression(piece.slice(split + 1)),
    });
  }
}

const MAX_EXCERPT_LENGTH = 40;

/** Some lines of a type's file, without their common indentation. */
export function excerptOf({ unit }: GroovyType, first = 1, last = first): string[] {
  const lines = unit.lines
    .slice(first - 1, last)
    .map((line) => line.replaceAll("\t", "    ").trimEnd());
  const shown = lines.slice(0, MAX_EXCERPT_LENGTH);
  const margin = Math.min(...shown.filter(Boolean).map((line) => line.search(/\S/)));
  return [
    ...shown.map((line) => line.slice(margin, 300)),
    ...(lines.length > shown.length ? ["…"] : []),
  ];
}

/** The types in a Groovy or Java file, nested ones included. Method bodies are passed over. */
export function readTypes(text: string, file: string): GroovyType[] {
  const reader = new TypeReader(file, text);
  reader.read(statementsIn(tokenize(text, file)));
  return reader.types;
}
