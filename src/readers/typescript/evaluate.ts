import type {
  CallExpression,
  MemberExpression,
  NewExpression,
  Node,
  ObjectExpression,
  TSEnumDeclaration,
} from "oxc-parser";
import { Computed, FunctionValue, Settings } from "../../model/declarations.js";
import { readComparison } from "./comparison.js";
import { nameOf, type SourceFile } from "./source-file.js";
import type { Binding, Sources } from "./sources.js";

const DEEPEST = 100;
const MAX_STEPS = 100_000;
const MAX_RESULT_LENGTH = 100_000;
const UNKNOWN = Symbol("unknown");

const ARITHMETIC: Partial<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "<<": (a, b) => a << b,
};

const GLOBALS = new Map<string, unknown>([
  ["undefined", undefined],
  ["Number.MAX_SAFE_INTEGER", Number.MAX_SAFE_INTEGER],
  ["Number.MIN_SAFE_INTEGER", Number.MIN_SAFE_INTEGER],
  ["Math.PI", Math.PI],
]);

const isPrimitive = (value: unknown): boolean =>
  ["string", "number", "bigint"].includes(typeof value);

/**
 * The value of a constant expression, without running anything. Object literals become `Settings`,
 * and whatever cannot be known becomes `Computed`.
 */
export function evaluate(sources: Sources, source: SourceFile, node: Node): unknown {
  return new Evaluator(sources).value(source, node);
}

class Evaluator {
  private depth = 0;
  private steps = 0;

  constructor(private readonly sources: Sources) {}

  value(source: SourceFile, node: Node): unknown {
    this.depth += 1;
    this.steps += 1;
    const inBounds = this.depth <= DEEPEST && this.steps <= MAX_STEPS;
    const value = inBounds ? this.compute(source, node) : UNKNOWN;
    this.depth -= 1;
    const tooLong =
      (typeof value === "string" || Array.isArray(value)) && value.length > MAX_RESULT_LENGTH;
    return value === UNKNOWN || tooLong ? new Computed(source.sourceOf(node)) : value;
  }

  private compute(source: SourceFile, node: Node): unknown {
    const of = (inner: Node): unknown => this.value(source, inner);
    switch (node.type) {
      case "Literal":
        if ("regex" in node) return node.value ?? UNKNOWN;
        return "bigint" in node ? BigInt(node.bigint) : node.value;
      case "TemplateLiteral": {
        const parts = node.expressions.map(of);
        if (!parts.every(isPrimitive)) return UNKNOWN;
        return node.quasis.map((text, i) => `${text.value.cooked}${parts[i] ?? ""}`).join("");
      }
      case "TSAsExpression":
      case "TSSatisfiesExpression":
      case "TSNonNullExpression":
      case "TSTypeAssertion":
        return of(node.expression);
      case "UnaryExpression": {
        const operand = of(node.argument);
        if (typeof operand !== "number" && typeof operand !== "bigint") return UNKNOWN;
        return node.operator === "-" ? -operand : node.operator === "+" ? operand : UNKNOWN;
      }
      case "BinaryExpression":
        return calculate(node.operator, of(node.left), of(node.right));
      case "ArrayExpression":
        return node.elements.flatMap((item) =>
          item?.type === "SpreadElement" ? of(item.argument) : [item && of(item)],
        );
      case "ObjectExpression":
        return this.object(source, node);
      case "ArrowFunctionExpression":
      case "FunctionExpression":
      case "FunctionDeclaration":
        return new FunctionValue(source.sourceOf(node), readComparison(node));
      case "TSEnumDeclaration":
        return this.enumeration(source, node);
      case "VariableDeclarator":
        return node.init ? of(node.init) : UNKNOWN;
      case "Identifier":
      case "MemberExpression":
        return this.reference(source, node);
      case "NewExpression":
      case "CallExpression":
        return this.call(source, node);
      default:
        return UNKNOWN;
    }
  }

  private object(source: SourceFile, node: ObjectExpression): unknown {
    const settings = new Settings();
    for (const entry of node.properties) {
      if (entry.type === "SpreadElement") {
        const spread = this.value(source, entry.argument);
        if (!(spread instanceof Settings)) return UNKNOWN;
        for (const [key, value] of spread) settings.set(key, value);
        continue;
      }
      const key = entry.computed ? this.value(source, entry.key) : nameOf(entry.key);
      if (!isPrimitive(key)) return UNKNOWN;
      const value = this.value(source, entry.value);
      settings.set(String(key), { value, location: source.locate(entry.key) });
    }
    return settings;
  }

  private enumeration(source: SourceFile, node: TSEnumDeclaration): Settings {
    const settings = new Settings();
    let value: unknown = -1;
    for (const { id, initializer } of node.body.members) {
      value = initializer ? this.value(source, initializer) : Number(value) + 1;
      settings.set(nameOf(id) ?? "", { value, location: source.locate(id) });
    }
    return settings;
  }

  private reference(source: SourceFile, node: Node): unknown {
    const binding = this.sources.resolve(source, node, "value");
    if (binding) return this.declared(binding);
    if (GLOBALS.has(source.sourceOf(node))) return GLOBALS.get(source.sourceOf(node));
    return node.type === "MemberExpression" ? this.member(source, node) : UNKNOWN;
  }

  private declared(binding: Binding): unknown {
    if (binding.kind !== "declared") return UNKNOWN;
    return this.value(binding.source, binding.node);
  }

  private member(source: SourceFile, node: MemberExpression): unknown {
    const key = node.computed ? this.value(source, node.property) : nameOf(node.property);
    const owner = this.sources.resolve(source, node.object, "value");
    if (owner?.kind === "declared" && owner.node.type === "ClassDeclaration") {
      for (const field of owner.node.body.body) {
        if (field.type !== "PropertyDefinition" || !field.static || !field.value) continue;
        if (nameOf(field.key) === key) return this.value(owner.source, field.value);
      }
    }
    const object = this.value(source, node.object);
    if (object instanceof Settings) return object.get(String(key))?.value ?? UNKNOWN;
    if (Array.isArray(object) && (key === "length" || typeof key === "number")) return object[key];
    return object instanceof RegExp && key === "source" ? object.source : UNKNOWN;
  }

  private call(source: SourceFile, node: CallExpression | NewExpression): unknown {
    const args = node.arguments.map((argument) => this.value(source, argument));
    const [first, second] = args;
    switch (source.sourceOf(node.callee)) {
      case "Date":
        return args.length === 1 && (typeof first === "string" || typeof first === "number")
          ? new Date(first)
          : UNKNOWN;
      case "Date.UTC":
        return args.every(Number.isInteger) ? Date.UTC(...(args as [number])) : UNKNOWN;
      case "RegExp":
        try {
          return typeof first === "string" && (second === undefined || typeof second === "string")
            ? new RegExp(first, second)
            : UNKNOWN;
        } catch {
          return UNKNOWN;
        }
      case "Object.freeze":
        return first;
      case "Object.keys":
        return first instanceof Settings ? [...first.keys()] : UNKNOWN;
      case "Object.values":
        return first instanceof Settings ? [...first.values()].map(({ value }) => value) : UNKNOWN;
      default:
        return UNKNOWN;
    }
  }
}

function calculate(operator: string, a: unknown, b: unknown): unknown {
  if (!isPrimitive(a) || !isPrimitive(b)) return UNKNOWN;
  if (typeof a === "string" || typeof b === "string")
    return operator === "+" ? `${a}${b}` : UNKNOWN;
  // A huge shift or power of a bigint would not finish, and no 64-bit bound needs one.
  const unbounded = typeof a === "bigint" && ["**", "<<"].includes(operator) && Number(b) > 64;
  if (typeof a !== typeof b || unbounded || Math.abs(Number(a)) > 1e100) return UNKNOWN;
  try {
    return ARITHMETIC[operator]?.(a as number, b as number) ?? UNKNOWN;
  } catch {
    return UNKNOWN;
  }
}
