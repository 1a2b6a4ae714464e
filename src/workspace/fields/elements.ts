import { posix } from "node:path";
import type { JSXAttribute, JSXElement, Node } from "oxc-parser";
import { walk } from "../../readers/typescript/source-file.js";
import { asPropertyElement, parseScript } from "../merge/properties.js";

/** An element that stands for a property: an input, a column, a filter or a detail. */
export interface Field {
  /** Tells a property's column from its filter. All inputs are of one kind. */
  key: string;
  name: string;
  tag: string;
  node: JSXElement;
  /** The attribute that gives it its record or class. */
  subject?: JSXAttribute;
  /** The element that it is a direct child of. Without one, nothing can be put beside it. */
  parent?: Node;
}

export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** In the order of the text; none if it does not parse. */
export function fieldsIn(text: string): Field[] {
  const source = parseScript("view.tsx", text);
  if (!source) return [];
  const fields: Field[] = [];
  const parents = new Map<Node, Node>();
  walk(source.program, (node) => {
    if (node.type !== "JSXElement" && node.type !== "JSXFragment") return;
    for (const child of node.children) parents.set(child, node);
    const element = asPropertyElement(node, source);
    if (!element || node.type !== "JSXElement") return;
    fields.push({
      key: `${element.role} ${element.property}`,
      name: element.property,
      tag: element.component,
      node,
      subject: node.openingElement.attributes
        .filter((each) => each.type === "JSXAttribute")
        .find(({ name }) => name.name === "record" || name.name === "of"),
      parent: parents.get(node),
    });
  });
  return fields.sort((a, b) => a.node.start - b.node.start);
}

export function keysIn(text = ""): Set<string> {
  return new Set(fieldsIn(text).map(({ key }) => key));
}

/** The properties that a `sangreal-omit` comment keeps out. */
export function omittedIn(text: string): string[] {
  return [...text.matchAll(/(?:\/\/|\/\*) *sangreal-omit:? +([\p{L}\p{N}_$., ]+)/gu)].flatMap(
    ([, names = ""]) => names.split(/[, ]+/),
  );
}

/** A splice that lies inside another is left out. */
export function spliced(text: string, splices: Splice[]): string {
  let [result, position] = ["", 0];
  for (const splice of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (splice.start < position) continue;
    result += text.slice(position, splice.start) + splice.text;
    position = splice.end;
  }
  return result + text.slice(position);
}

export function removalOf(text: string, { node, parent }: Field): Splice {
  return parent
    ? { start: text.slice(0, node.start).trimEnd().length, end: node.end, text: "" }
    : { start: node.start, end: node.end, text: "<></>" };
}

export function withoutFields(text: string, keys: Set<string>): string {
  if (keys.size === 0) return text;
  const leaving = fieldsIn(text).filter(({ key }) => keys.has(key));
  return spliced(
    text,
    leaving.map((field) => removalOf(text, field)),
  );
}

/** A file's text with its relative imports as they must be in another folder. */
export function relocated(text: string, from: string, to: string): string {
  if (posix.dirname(from) === posix.dirname(to)) return text;
  return text.replace(/(?<=\bfrom ["'])\.[^"']*/g, (specifier) => {
    const way = posix.relative(posix.dirname(to), posix.join(posix.dirname(from), specifier));
    return way.startsWith(".") ? way : `./${way}`;
  });
}
