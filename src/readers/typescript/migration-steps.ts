import { parseSync, type Argument, type Statement } from "oxc-parser";
import { stepName } from "../../model/schema.js";

/** A call on the schema editor, with the names in it: its texts, and the keys of its objects. */
export interface WrittenStep {
  method: string;
  names: string[];
  /** As `stepName` gives it. */
  name: string;
  /** As written, but for its layout. */
  code: string;
  line: number;
}

/** Signs of a change of schema in a statement that is not a plain step. */
const CHANGES_SCHEMA = /\bschema(Of)?\b|\b(create|alter|drop|rename)\s/i;

function namesIn(argument: Argument): string[] {
  if (argument.type === "Literal") return [String(argument.value)];
  if (argument.type !== "ObjectExpression") return [];
  return argument.properties.flatMap((each) => {
    if (each.type !== "Property") return [];
    if (each.key.type === "Literal") return String(each.key.value);
    return each.key.type === "Identifier" ? each.key.name : [];
  });
}

function textsIn(argument: Argument | null): unknown {
  if (argument?.type === "ArrayExpression") return argument.elements.map(textsIn);
  return argument?.type === "Literal" ? argument.value : undefined;
}

function stepIn(statement: Statement): Omit<WrittenStep, "code" | "line"> | undefined {
  if (statement.type !== "ExpressionStatement") return undefined;
  const { expression } = statement;
  const call = expression.type === "AwaitExpression" ? expression.argument : expression;
  if (call.type !== "CallExpression" || call.callee.type !== "MemberExpression") return undefined;
  const { object, property } = call.callee;
  const isPlain = call.arguments.every(({ type }) =>
    /^(Literal|(Object|Array)Expression)$/.test(type),
  );
  const isOnSchema = object.type === "Identifier" && object.name === "schema";
  return isPlain && isOnSchema && property.type === "Identifier"
    ? {
        method: property.name,
        name: stepName(property.name, call.arguments.map(textsIn)),
        names: call.arguments.flatMap(namesIn),
      }
    : undefined;
}

/** The steps of a migration's `up` or `down`, or nothing if it may also change the schema in a way of its own. */
export function readSteps(file: string, text: string, direction = "up"): WrittenStep[] | undefined {
  const steps: WrittenStep[] = [];
  let isFound = false;
  for (const node of parseSync(file, text).program.body) {
    if (node.type === "ImportDeclaration") {
      if (/^[.~]/.test(node.source.value)) return undefined;
      continue;
    }
    const declared = node.type === "ExportNamedDeclaration" ? node.declaration : undefined;
    if (declared?.type !== "FunctionDeclaration") return undefined;
    if (declared.id?.name !== direction) continue;
    isFound = true;
    for (const statement of declared.body?.body ?? []) {
      const step = stepIn(statement);
      const code = text.slice(statement.start, statement.end);
      if (step)
        steps.push({
          ...step,
          code: code.replace(/\s*\n\s*/g, " "),
          line: text.slice(0, statement.start).split("\n").length,
        });
      else if (CHANGES_SCHEMA.test(code.replace("const schema = schemaOf(db)", "")))
        return undefined;
    }
  }
  return isFound ? steps : undefined;
}
