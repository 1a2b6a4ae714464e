import {
  allFields,
  isToOne,
  targetOf,
  type ClassDraft,
  type FieldDraft,
} from "../../model/drafts/draft.js";
import { literal } from "../../model/literal.js";
import { parseExpression, type Expression } from "../groovy/expressions.js";
import { is, statementsIn, type Statement } from "../groovy/tokens.js";
import { translatePattern } from "./patterns.js";

// Translates the expressions that are certain to mean the same, and to type-check. Anything else is refused.

/** A translated expression, with the kind of its value. */
interface Value {
  code: string;
  /** `text`, `number`, `boolean`, `record`, `null`, `list`, or a field type. */
  kind: string;
  field?: FieldDraft;
  isOptional?: boolean;
  constant?: unknown;
}

export interface Scope {
  /** By Groovy name. */
  variables: Map<string, Value>;
  /** Set where a bare name is one of the record's properties. */
  self?: Value;
  constantOf(expression: Expression): unknown;
  /** The field that a Groovy property has become. */
  fieldOf(owner: ClassDraft, name: string): FieldDraft | undefined;
}

class Untranslatable extends Error {}

function refuse(): never {
  throw new Untranslatable();
}

const KINDS: Partial<Record<string, string>> = {
  string: "text",
  Text: "text",
  enum: "text",
  Int: "number",
  bigint: "number",
};
const ORDERED = ["text", "number", "Date", "LocalDate", "LocalTime"];
const TEXT_TESTS: Partial<Record<string, string>> = {
  startsWith: "startsWith",
  endsWith: "endsWith",
  contains: "includes",
};

export function valueOf(code: string, field: FieldDraft): Value {
  const { type, optional } = field;
  const kind =
    type.kind === "value"
      ? (KINDS[type.type] ?? type.type)
      : isToOne(field) || type.kind === "Embedded"
        ? "record"
        : "other";
  return { code, kind, field, isOptional: optional };
}

export function recordValue(code: string, target: ClassDraft): Value {
  return valueOf(code, {
    name: "",
    type: { kind: "reference", target },
    optional: false,
    mapping: {},
    location: target.location,
  });
}

const truth = (code: string): Value => ({ code, kind: "boolean" });

class Translator {
  /** The expressions that an earlier test has shown not to be null. */
  private known: string[] = [];

  constructor(private readonly scope: Scope) {}

  value(node: Expression): Value {
    const found = this.compute(node);
    return this.known.includes(found.code) ? { ...found, isOptional: false } : found;
  }

  /** What a validator returns. */
  verdict(node: Expression): string {
    if (node.kind === "ternary")
      return `${this.test(node.test)} ? ${this.given(node.test, true, () => this.verdict(node.yes))} : ${this.given(node.test, false, () => this.verdict(node.no))}`;
    if (node.kind === "binary" && node.operator === "?:")
      return `${this.test(node.left)} || ${this.verdict(node.right)}`;
    if (node.kind === "list" && node.positional.length === 1)
      return this.verdict(node.positional[0] as Expression);
    const { code, kind, constant } = this.value(node);
    return kind === "null"
      ? "true"
      : kind === "boolean" || typeof constant === "string"
        ? code
        : refuse();
  }

  /** What goes into a label. */
  text(node: Expression): string {
    if (node.kind === "template")
      return node.parts
        .map((part) => (typeof part === "string" ? escaped(part) : this.text(part)))
        .join("");
    const startsWithText = (each: Expression): boolean =>
      each.kind === "template" ||
      (each.kind === "binary" ? startsWithText(each.left) : this.value(each).kind === "text");
    if (node.kind === "binary" && node.operator === "+" && startsWithText(node))
      return this.text(node.left) + this.text(node.right);
    if (node.kind === "binary" && node.operator === "?:")
      return `\${${this.value(node.left).code} || ${asCode(this.text(node.right))}}`;
    if (node.kind === "ternary")
      return `\${${this.test(node.test)} ? ${this.given(node.test, true, () => asCode(this.text(node.yes)))} : ${asCode(this.text(node.no))}}`;
    const { code, kind, constant, isOptional } = this.value(node);
    if (["other", "null", "Json", "Bytes"].includes(kind)) refuse();
    const shown = kind === "Date" ? `${code}${isOptional ? "?" : ""}.toISOString()` : code;
    return constant === undefined
      ? `\${${shown}${isOptional ? ' ?? ""' : ""}}`
      : escaped(String(constant));
  }

  /** Groovy's truth. */
  private test(node: Expression): string {
    const { code, kind, isOptional } = this.value(node);
    if (kind === "boolean" && !isOptional) return code;
    return ["text", "number", "record", "Date", "LocalDate", "boolean"].includes(kind)
      ? `!!${code}`
      : refuse();
  }

  private given<Result>(test: Expression, holds: boolean, work: () => Result): Result {
    const before = this.known;
    this.known = [...before, ...this.shownSet(test, holds)];
    try {
      return work();
    } finally {
      this.known = before;
    }
  }

  private shownSet(test: Expression, holds: boolean): string[] {
    if (test.kind === "unary") return this.shownSet(test.operand, !holds);
    if (test.kind !== "binary") return holds ? [this.value(test).code] : [];
    if (test.operator === (holds ? "&&" : "||"))
      return [test.left, test.right].flatMap((side) => this.shownSet(side, holds));
    const isNullTest =
      test.operator === (holds ? "!=" : "==") &&
      test.right.kind === "literal" &&
      test.right.value === null;
    return isNullTest ? [this.value(test.left).code] : [];
  }

  private compute(node: Expression): Value {
    const { variables, self } = this.scope;
    if (node.kind === "name" && variables.has(node.name)) return variables.get(node.name) as Value;
    const constant = this.scope.constantOf(node);
    if (constant === null) return { code: "null", kind: "null" };
    if (["string", "number", "boolean"].includes(typeof constant))
      return {
        code: literal(constant),
        kind: typeof constant === "string" ? "text" : typeof constant,
        constant,
      };
    switch (node.kind) {
      case "name":
        return self ? this.member(self, node.name) : refuse();
      case "member":
        return this.member(this.value(node.object), node.name);
      case "new":
        return node.name === "Date" && constant ? { code: "new Date()", kind: "Date" } : refuse();
      case "unary":
        return node.operator === "!"
          ? truth(`!(${this.test(node.operand).replace(/^!!/, "")})`)
          : refuse();
      case "binary":
        return this.binary(node.operator, node.left, node.right);
      case "call":
        return node.callee.kind === "member"
          ? this.call(node.callee.object, node.callee.name, node.args.positional)
          : refuse();
      default:
        return refuse();
    }
  }

  private member(object: Value, name: string): Value {
    const access = `${object.code}${object.isOptional ? "?." : "."}`;
    if (object.kind === "LocalDate" && name === "year" && !object.isOptional)
      return { code: `Number(${access}slice(0, 4))`, kind: "number" };
    const target = object.kind === "record" && object.field ? targetOf(object.field) : undefined;
    if (target && name === "id" && !target.isPlain)
      return { code: `${access}id`, kind: "id", isOptional: object.isOptional };
    const field = target && this.scope.fieldOf(target, name);
    return field && allFields(target).includes(field)
      ? { ...valueOf(access + field.name, field), isOptional: field.optional || object.isOptional }
      : refuse();
  }

  private call(receiver: Expression, method: string, [argument, ...others]: Expression[]): Value {
    const operator = {
      after: ">",
      isAfter: ">",
      before: "<",
      isBefore: "<",
      equals: "==",
      matches: "==~",
    }[method];
    if (argument && others.length === 0 && typeof operator === "string")
      return this.binary(operator, receiver, argument);
    const object = this.value(receiver);
    if (method === "toString" && !argument) return object;
    if (object.kind !== "text" || object.isOptional || others.length > 0) refuse();
    if (!argument && /^(size|length)$/.test(method))
      return { code: `${object.code}.length`, kind: "number" };
    if (!argument && /^(trim|toLowerCase|toUpperCase)$/.test(method))
      return { code: `${object.code}.${method}()`, kind: "text" };
    const other = argument && Object.hasOwn(TEXT_TESTS, method) ? this.value(argument) : refuse();
    return other.kind === "text" && !other.isOptional
      ? truth(`${object.code}.${TEXT_TESTS[method]}(${other.code})`)
      : refuse();
  }

  private binary(operator: string, left: Expression, right: Expression): Value {
    if (operator === "&&" || operator === "||")
      return truth(
        `(${this.test(left)} ${operator} ${this.given(left, operator === "&&", () => this.test(right))})`,
      );
    const a = numeric(this.value(left));
    const listed = this.scope.constantOf(right);
    if (operator === "in" && Array.isArray(listed) && listed.length > 0) {
      return truth(
        `(${listed.map((value) => this.binary("==", left, { kind: "literal", value: value as string }).code).join(" || ")})`,
      );
    }
    if (operator === "==~") {
      const pattern =
        typeof listed === "string" && a.kind === "text" && !a.isOptional
          ? translatePattern(listed)
          : undefined;
      return pattern
        ? truth(`/^(?:${pattern.source})$/${pattern.flags}.test(${a.code})`)
        : refuse();
    }
    const b = numeric(this.value(right));
    if (operator === "==" || operator === "!=") return equality(a, operator, b);
    if (a.kind !== b.kind || !ORDERED.includes(a.kind) || (a.isOptional && b.isOptional)) refuse();
    const isPlain = [a, b].every(
      (each) =>
        each.kind === "number" &&
        !each.isOptional &&
        (each.field?.type as { type?: string })?.type !== "bigint",
    );
    if (/^[-+*]$/.test(operator) && isPlain)
      return { code: `(${a.code} ${operator} ${b.code})`, kind: "number" };
    if (!/^[<>]=?$/.test(operator)) refuse();
    // To Groovy, null is less than anything.
    const absent = [a, b].find((each) => each.isOptional);
    const guard =
      absent &&
      ((absent === a) === operator.startsWith("<")
        ? `${absent.code} == null || `
        : `${absent.code} != null && `);
    return truth(`(${guard ?? ""}${a.code} ${operator} ${b.code})`);
  }
}

function numeric(value: Value): Value {
  return value.kind === "Decimal" && !value.isOptional
    ? { code: `Number(${value.code})`, kind: "number" }
    : value;
}

function equality(a: Value, operator: string, b: Value): Value {
  if (b.kind === "null" && a.field && a.kind !== "other")
    return truth(`(${a.code} ${operator} null)`);
  const typeOf = ({ field }: Value): { type?: string; choices?: string[] } =>
    field?.type.kind === "value" ? field.type : {};
  const { type, choices } = typeOf(a);
  const isUnlisted =
    choices &&
    (b.constant === undefined
      ? typeOf(b).choices !== choices
      : !choices.includes(b.constant as string));
  if (
    a.kind !== b.kind ||
    a.constant !== undefined ||
    isUnlisted ||
    [type, typeOf(b).type].includes("bigint")
  )
    refuse();
  const suffix =
    { record: ".id", Date: ".getTime()" }[a.kind] ??
    (["boolean", "id", ...ORDERED].includes(a.kind) ? "" : refuse());
  const [left, right] = [a, b].map(
    ({ code, isOptional }) => code + (suffix && isOptional ? "?" : "") + suffix,
  );
  return truth(`(${left} ${operator}= ${right})`);
}

const escaped = (text: string): string =>
  text.replace(/[`\\]|\$(?=\{|$)/g, "\\$&").replace(/\r/g, "\\r");
const asCode = (text: string): string => `\`${text}\``;

/** A body that comes to one expression: that alone, or `if`s that return before it. */
function expressionOf([first, ...rest]: Statement[], depth = 0): Expression {
  if (!first) return { kind: "literal", value: null };
  const [word, test, ...others] = first.tokens;
  if (!is(word, "if") || depth > 4)
    return rest.length === 0
      ? parseExpression(first.tokens.slice(Number(is(word, "return"))))
      : refuse();
  const split = others.findIndex((token) => is(token, "else"));
  const [yes = [], no] = (
    split < 0 ? [others] : [others.slice(0, split), others.slice(split + 1)]
  ).map((tokens) => (is(tokens[0], "{") ? statementsIn(tokens[0]?.children ?? []) : [{ tokens }]));
  if (rest.length > 0 && (no || !is(yes[0]?.tokens[0], "return"))) refuse();
  return {
    kind: "ternary",
    test: parseExpression(test?.children ?? []),
    yes: expressionOf(yes, depth + 1),
    no: expressionOf(no ?? rest, depth + 1),
  };
}

function attempt(work: () => string): string | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Untranslatable) return undefined;
    throw error;
  }
}

export function translateVerdict(body: Statement[], scope: Scope): string | undefined {
  return attempt(() =>
    new Translator(scope)
      .verdict(expressionOf(body))
      .replace(/(^|[(|&] ?)!!(?=[\w.?]+ (\?|&&) )/g, "$1"),
  );
}

export function translateLabel(body: Statement[], scope: Scope): string | undefined {
  return attempt(() => {
    const [translator, expression] = [new Translator(scope), expressionOf(body)];
    const text = translator.text(expression).replaceAll("${!!", "${");
    const isOneText =
      ["name", "member"].includes(expression.kind) &&
      translator.value(expression).kind === "text" &&
      text.startsWith("${");
    return isOneText ? text.slice(2, -1) : asCode(text);
  });
}
