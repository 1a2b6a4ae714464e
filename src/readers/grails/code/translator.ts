import { allFields, targetOf } from "../../../model/drafts/draft.js";
import { literal } from "../../../model/literal.js";
import type { Expression } from "../../groovy/expressions.js";
import { translatePattern } from "../patterns.js";

import {
  equality,
  numeric,
  ORDERED,
  refuse,
  storedType,
  truth,
  valueOf,
  type Scope,
  type Value,
} from "./values.js";

const TEXT_TESTS: Partial<Record<string, string>> = {
  startsWith: "startsWith",
  endsWith: "endsWith",
  contains: "includes",
};

const escaped = (text: string): string =>
  text.replace(/[`\\]|\$(?=\{|$)/g, "\\$&").replace(/\r/g, "\\r");

/** Translates the expressions that are certain to mean the same, and to type-check. It refuses any other. */
export class Translator {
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

  /** What `toString` returns. */
  label(node: Expression): string {
    if (node.kind === "ternary") {
      const yes = this.given(node.test, true, () => this.label(node.yes));
      return `(${this.test(node.test).replace(/^!!/, "")} ? ${yes} : ${this.label(node.no)})`;
    }
    if (node.kind === "binary" && node.operator === "?:") {
      const { code, kind } = this.value(node.left);
      return kind === "text"
        ? `(${code} || ${this.label(node.right)})`
        : this.label({ kind: "ternary", test: node.left, yes: node.left, no: node.right });
    }
    const only = ["template", "binary"].includes(node.kind) ? undefined : this.value(node);
    return only?.kind === "text"
      ? `(${only.code}${only.isOptional ? ' ?? ""' : ""})`
      : `\`${this.interpolated(node)}\``;
  }

  /** What stands for it between backticks. */
  private interpolated(node: Expression): string {
    if (node.kind === "template")
      return node.parts
        .map((part) => (typeof part === "string" ? escaped(part) : this.interpolated(part)))
        .join("");
    const startsWithText = (each: Expression): boolean =>
      each.kind === "template" ||
      (each.kind === "binary" ? startsWithText(each.left) : this.value(each).kind === "text");
    if (node.kind === "binary" && node.operator === "+" && startsWithText(node))
      return this.interpolated(node.left) + this.interpolated(node.right);
    if (node.kind === "ternary" || (node.kind === "binary" && node.operator === "?:"))
      return `\${${this.label(node).slice(1, -1)}}`;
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
        !each.isDecimal &&
        Number.isInteger(each.constant ?? 0) &&
        storedType(each).type !== "bigint",
    );
    if (/^[-+*]$/.test(operator) && isPlain)
      return { code: `(${a.code} ${operator} ${b.code})`, kind: "number" };
    // An enum is ordered by position, and not by name.
    if (!/^[<>]=?$/.test(operator) || [a, b].some((each) => storedType(each).choices)) refuse();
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
