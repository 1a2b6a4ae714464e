import type { ArrowFunctionExpression, Function as FunctionNode, Node } from "oxc-parser";
import type { Comparison, Literal } from "../../model/types.js";
import { nameOf } from "./source-file.js";

const OPERATORS = new Set([">", ">=", "<", "<=", "!=="]);

/**
 * Recognises a validator that compares its value with the present, a literal or another property,
 * such as `(end, race) => end > race.start || "tooEarly"`.
 */
export function readComparison(
  validator: ArrowFunctionExpression | FunctionNode,
): Comparison | undefined {
  const [value, record] = validator.params.map(nameOf);
  const test = validator.params.length <= 2 ? deciding(validator.body, value) : undefined;
  if (test?.type !== "BinaryExpression" || !OPERATORS.has(test.operator)) return undefined;
  if (test.left.type !== "Identifier" || test.left.name !== value) return undefined;
  const against = readOperand(test.right, record);
  return against && { operator: test.operator as Comparison["operator"], against };
}

/** The comparison inside a body, past a guard for absent values and a choice of error code. */
function deciding(node: Node | null | undefined, value: string | undefined): Node | undefined {
  if (node?.type === "BlockStatement" && node.body.length === 1) {
    const [only] = node.body;
    return only?.type === "ReturnStatement" ? deciding(only.argument, value) : undefined;
  }
  if (node?.type !== "LogicalExpression" || node.operator !== "||") return node ?? undefined;
  if (typeof literalOf(node.right) === "string") return deciding(node.left, value);
  return isAbsenceGuard(node.left, value) ? deciding(node.right, value) : undefined;
}

function isAbsenceGuard(node: Node, value: string | undefined): boolean {
  if (node.type !== "BinaryExpression" || !["==", "==="].includes(node.operator)) return false;
  return nameOf(node.left) === value && ["null", "undefined"].includes(nameOf(node.right) ?? "");
}

function literalOf(node: Node): Literal | undefined {
  const value = node.type === "Literal" ? node.value : undefined;
  return typeof value === "string" || typeof value === "number" ? value : undefined;
}

function readOperand(node: Node, record: string | undefined): Comparison["against"] | undefined {
  if (node.type === "NewExpression") {
    return nameOf(node.callee) === "Date" && node.arguments.length === 0
      ? { now: true }
      : undefined;
  }
  if (node.type === "MemberExpression" && !node.computed && record) {
    const property = nameOf(node.property);
    return nameOf(node.object) === record && property ? { property } : undefined;
  }
  const literal = literalOf(node);
  return literal === undefined ? undefined : { literal };
}
