import type { JSXElement, Node } from "oxc-parser";
import { SourceFile, walk } from "../../readers/typescript/source-file.js";

/** An element that shows or edits one property, such as `<InputField record={race} name="city" />`. */
export interface PropertyElement {
  component: string;
  /** Inside `<InlineRows name="lines">` it is such as `lines.quantity`, to tell it from the owner's. */
  property: string;
  /** A page may have a property once in each role. */
  role: "column" | "filter" | "detail" | "input";
  /** The source of its `record` or `of`. */
  subject?: string;
  start: number;
  end: number;
}

function attributeOf({ openingElement }: JSXElement, name: string): Node | undefined {
  for (const each of openingElement.attributes) {
    if (each.type !== "JSXAttribute" || each.name.name !== name) continue;
    return each.value?.type === "JSXExpressionContainer"
      ? each.value.expression
      : (each.value ?? undefined);
  }
  return undefined;
}

const rowsBySource = new WeakMap<SourceFile, JSXElement[]>();

/** Such as `lines.` for an element among the rows of that collection. */
function rowPrefix({ start, end }: Node, source: SourceFile): string {
  if (!rowsBySource.has(source)) {
    const found: JSXElement[] = [];
    walk(source.program, (node) => {
      if (node.type !== "JSXElement") return;
      if (source.sourceOf(node.openingElement.name).endsWith("Rows")) found.push(node);
    });
    rowsBySource.set(source, found);
  }
  const rows = rowsBySource.get(source)?.find((each) => each.start < start && end < each.end);
  const name = rows && attributeOf(rows, "name");
  return name?.type === "Literal" ? `${String(name.value)}.` : "";
}

export function asPropertyElement(node: Node, source: SourceFile): PropertyElement | undefined {
  if (node.type !== "JSXElement") return undefined;
  const name = attributeOf(node, "name");
  if (name?.type !== "Literal" || typeof name.value !== "string") return undefined;
  const component = source.sourceOf(node.openingElement.name);
  const type = attributeOf(node, "of");
  const subject = type ?? attributeOf(node, "record");
  if (!subject && !/^(input|select|textarea)$|Field$/.test(component)) return undefined;
  const inList = component.endsWith("Filter") ? "filter" : "column";
  const ofRecord = /(Detail|Children)$/.test(component) ? "detail" : "input";
  return {
    component,
    property: rowPrefix(node, source) + name.value,
    role: type ? inList : ofRecord,
    subject: subject && source.sourceOf(subject),
    start: node.start,
    end: node.end,
  };
}

export function parseScript(path: string, text: string): SourceFile | undefined {
  try {
    return new SourceFile(path, text);
  } catch {
    return undefined;
  }
}

/** The property elements of a TSX text in the order of the page; undefined if it does not parse. */
export function propertyElements(text: string): PropertyElement[] | undefined {
  const source = parseScript("view.tsx", text);
  if (!source) return undefined;
  const found: PropertyElement[] = [];
  walk(source.program, (node) => {
    const element = asPropertyElement(node, source);
    if (element) found.push(element);
  });
  return found.sort((a, b) => a.start - b.start);
}
