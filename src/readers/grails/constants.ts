import { Code } from "../../model/drafts/draft.js";
import type { GroovyType } from "../groovy/declarations.js";
import { pathOf, type Expression } from "../groovy/expressions.js";
import { staticField, type Project } from "./project.js";

const MAX_STEPS = 5000;
const MAX_TEXT_LENGTH = 10_000;

export class Range {
  constructor(
    readonly from: unknown,
    readonly to: unknown,
  ) {}
}

const KNOWN = new Map<string, unknown>([
  ["Boolean.TRUE", true],
  ["Boolean.FALSE", false],
  ["BigDecimal.ZERO", 0],
  ["BigDecimal.ONE", 1],
  ["BigDecimal.TEN", 10],
  ["Integer.MAX_VALUE", 2 ** 31 - 1],
  ["Integer.MIN_VALUE", -(2 ** 31)],
  ["Short.MAX_VALUE", 32_767],
  ["Long.MAX_VALUE", 2n ** 63n - 1n],
  ["UUID.randomUUID", new Code("crypto.randomUUID()")],
  ["Instant.now", new Code("new Date()")],
  ["LocalDateTime.now", new Code("new Date()")],
  ["LocalDate.now", new Code("new Date().toISOString().slice(0, 10)")],
]);

const ARITHMETIC: Partial<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a * 2 ** b,
};

/** Calls and properties that give back what they are applied to, as far as a constraint can tell. */
const TRANSPARENT =
  /^(toList|toString|name|asList|asImmutable|toBigDecimal|toDouble|toLong|toInteger|longValue|pattern)$/;

/** The value of a constant expression; undefined if it has none. An enum's constant is its name. */
export function constantOf(
  project: Project,
  from: GroovyType,
  expression: Expression | undefined,
): unknown {
  return expression && new Constants(project).value(from, expression);
}

class Constants {
  private steps = 0;
  private depth = 0;

  constructor(private readonly project: Project) {}

  value(from: GroovyType, node: Expression): unknown {
    if ((this.steps += 1) > MAX_STEPS || this.depth > 50) return undefined;
    this.depth += 1;
    const value = this.compute(from, node);
    this.depth -= 1;
    return (typeof value === "number" && !Number.isFinite(value)) ||
      (typeof value === "string" && value.length > MAX_TEXT_LENGTH)
      ? undefined
      : value;
  }

  private compute(from: GroovyType, node: Expression): unknown {
    const of = (inner: Expression): unknown => this.value(from, inner);
    switch (node.kind) {
      case "literal":
        return node.value;
      case "template": {
        const parts = node.parts.map((part) => (typeof part === "string" ? part : of(part)));
        return parts.some((part) => typeof part === "object" || part === undefined)
          ? undefined
          : parts.join("");
      }
      case "list": {
        const items = [...node.positional, ...node.named.values()].map(of);
        if (items.includes(undefined)) return undefined;
        return node.named.size > 0
          ? new Map([...node.named.keys()].map((key, index) => [key, items[index]]))
          : items;
      }
      case "unary": {
        const operand = of(node.operand);
        return node.operator !== "-"
          ? node.operator === "!"
            ? undefined
            : operand
          : typeof operand === "number" || typeof operand === "bigint"
            ? -operand
            : undefined;
      }
      case "binary":
        return calculate(node.operator, of(node.left), of(node.right));
      case "new": {
        const [only, other] = node.args.positional;
        if (/(^|\.)Date(Time)?$/.test(node.name)) return only ? undefined : new Code("new Date()");
        return /^(BigDecimal|Integer|Long|Double|Float|String)$/.test(node.name) && only && !other
          ? of(only)
          : undefined;
      }
      case "call":
        return node.args.positional.length === 0 ? of(node.callee) : undefined;
      case "name":
      case "member":
        return this.reference(from, node);
      default:
        return undefined;
    }
  }

  private reference(
    from: GroovyType,
    node: Extract<Expression, { name: string; kind: "name" | "member" }>,
  ): unknown {
    const { project } = this;
    if (KNOWN.has(pathOf(node) ?? "")) return KNOWN.get(pathOf(node) ?? "");
    const { imports, starImports } = from.unit;
    const importedFrom = [imports.get(node.name)?.replace(/\.[^.]*$/, ""), ...starImports].map(
      (name) => project.types.get(name ?? ""),
    );
    const holders =
      node.kind === "member"
        ? [project.resolve(pathOf(node.object), from)]
        : [from, from.outer, ...importedFrom];
    for (const holder of holders.flatMap((each) =>
      each ? project.ancestryOf(each).flatMap((type) => [type, ...project.traitsOf(type)]) : [],
    )) {
      if (holder.constants.includes(node.name)) return node.name;
      if (holder.kind === "enum" && node.name === "values") return holder.constants;
      const initial = staticField(holder, node.name)?.initial;
      if (initial) return this.value(holder, initial);
    }
    const object = node.kind === "member" ? this.value(from, node.object) : undefined;
    if (object instanceof Map)
      return node.name === "keySet"
        ? [...object.keys()]
        : node.name === "values"
          ? [...object.values()]
          : object.get(node.name);
    return TRANSPARENT.test(node.name) ? object : undefined;
  }
}

function calculate(operator: string, a: unknown, b: unknown): unknown {
  if (a === undefined || b === undefined) return undefined;
  if (operator === "..") return new Range(a, b);
  if (operator === "..<") return Number.isInteger(b) ? new Range(a, Number(b) - 1) : undefined;
  if (operator === "+" && typeof a === "string" && typeof b !== "object") return a + String(b);
  if (operator === "+" && Array.isArray(a)) return a.length < MAX_STEPS ? a.concat(b) : undefined;
  return typeof a === "number" && typeof b === "number" ? ARITHMETIC[operator]?.(a, b) : undefined;
}
