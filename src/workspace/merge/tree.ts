import { visitorKeys, type Node } from "oxc-parser";
import { nameOf, type SourceFile } from "../../readers/typescript/source-file.js";
import { asPropertyElement, type PropertyElement } from "./properties.js";

export interface Range {
  start: number;
  end: number;
}

/** A piece of syntax, reduced to what a merge compares. */
export interface Piece extends Range {
  type: string;
  /** What identifies it among its siblings. */
  key?: string;
  /** What it says apart from its parts: operators, modifiers, values and stray comments. */
  label: string;
  /** Equal for pieces that differ only in layout. */
  shape: string;
  /** The shape without the property elements inside. */
  frame: string;
  text: string;
  field?: PropertyElement;
  /** The name in an element's closing tag. */
  closing?: Range;
  slots: Map<string, Piece>;
  lists: Map<string, List>;
  parent?: Piece;
  list?: List;
}

export interface List {
  name: string;
  items: Piece[];
  hasCommas: boolean;
}

const LISTS = new Set(["body", "members", "properties", "elements", "arguments", "children"]);
const WITH_COMMAS = new Set(["properties", "elements", "arguments"]);
const LAYOUT = new Set(["type", "start", "end", "raw", "shorthand", "sourceType"]);

function keyOf(node: Node, source: SourceFile): string | undefined {
  const compact = (range: Range): string => source.sourceOf(range).replace(/\s/g, "");
  switch (node.type) {
    case "JSXElement":
      return `tag ${compact(node.openingElement.name)}`;
    case "JSXAttribute":
      return `attribute ${compact(node.name)}`;
    case "Literal":
      return `value ${String(node.value)}`;
    case "ExportDefaultDeclaration":
    case "ReturnStatement":
      return node.type;
    case "ExportNamedDeclaration":
      return node.declaration ? keyOf(node.declaration, source) : undefined;
    case "VariableDeclaration":
      return `name ${node.declarations.map(({ id }) => nameOf(id) ?? compact(id)).join()}`;
    case "ExpressionStatement": {
      if (node.expression.type !== "CallExpression") return undefined;
      const [title, body] = node.expression.arguments;
      const isTest = title?.type === "Literal" && body?.type.includes("Function");
      return isTest ? `test ${String(title.value)}` : undefined;
    }
    default:
      if ("key" in node) return `member ${nameOf(node.key) ?? compact(node.key)}`;
      return node.type.endsWith("Declaration") && "id" in node && node.id
        ? `name ${compact(node.id)}`
        : undefined;
  }
}

function partsOf(node: Node): [string, Node | (Node | null)[] | null | undefined][] {
  if (node.type === "JSXElement") {
    const { name, typeArguments, attributes } = node.openingElement;
    return Object.entries({ name, typeArguments, attributes, children: node.children });
  }
  // Imports merge as sets of names, afterwards.
  if (node.type === "Program")
    return [["body", node.body.filter(({ type }) => type !== "ImportDeclaration")]];
  const keys = visitorKeys[node.type] ?? [];
  return Object.entries(node).filter(([name]) => keys.includes(name));
}

function prose(type: string, { start, end }: Range, source: SourceFile): Piece {
  const raw = source.sourceOf({ start, end });
  const text = raw.trim();
  const label = text.replace(/\s+/g, " ");
  const from = start + raw.indexOf(text);
  const parts = { slots: new Map(), lists: new Map() };
  return {
    type,
    start: from,
    end: from + text.length,
    text,
    label,
    shape: label,
    frame: label,
    ...parts,
  };
}

export const isWithin = (inner: Range, outer: Range): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

export function childrenOf({ slots, lists }: Piece): Piece[] {
  return [...slots.values(), ...[...lists.values()].flatMap(({ items }) => items)];
}

export function descendantsOf(piece: Piece): Piece[] {
  return childrenOf(piece).flatMap((child) => [child, ...descendantsOf(child)]);
}

export const fieldsIn = (piece: Piece): Piece[] =>
  [piece, ...descendantsOf(piece)].filter(({ field }) => field);

function pieceOf(node: Node, source: SourceFile, around: Range[]): Piece {
  if (node.type === "JSXText") return prose(node.type, node, source);
  const comments = node.type === "Program" ? around : around.filter((c) => isWithin(c, node));
  const slots = new Map<string, Piece>();
  const lists = new Map<string, List>();
  for (const [name, part] of partsOf(node)) {
    const items = [part]
      .flat()
      .flatMap((each) => (each ? pieceOf(each, source, comments) : []))
      .filter(({ shape }) => shape !== "");
    if (Array.isArray(part) && (LISTS.has(name) || name === "attributes"))
      lists.set(name, { name, items, hasCommas: WITH_COMMAS.has(name) });
    else for (const [index, item] of items.entries()) slots.set(`${name}${index}`, item);
  }
  const field = asPropertyElement(node, source);
  const piece: Piece = {
    type: node.type,
    start: node.start,
    end: node.end,
    text: source.sourceOf(node),
    label: "",
    shape: "",
    frame: "",
    field,
    slots,
    lists,
    key: field ? `${field.role} ${field.property}` : keyOf(node, source),
    closing: node.type === "JSXElement" ? node.closingElement?.name : undefined,
  };
  const stray = comments
    .filter((comment) => !childrenOf(piece).some((child) => isWithin(comment, child)))
    .map((comment) => prose("Comment", comment, source));
  const [home] = slots.size === 0 ? lists.values() : [];
  if (home) home.items = [...home.items, ...stray].sort((a, b) => a.start - b.start);
  const scalars = Object.entries(node).filter(
    ([name, value]) => !LAYOUT.has(name) && value !== null && typeof value !== "object",
  );
  piece.label = [
    node.type,
    node.type === "TemplateElement" || "regex" in node ? piece.text : "",
    JSON.stringify(scalars.map(([name, value]) => [name, typeof value, String(value)])),
    ...slots.keys(),
    ...(home ? [] : stray.map(({ label }) => label)),
  ].join();
  for (const list of lists.values()) for (const item of list.items) item.list = list;
  const children = childrenOf(piece);
  for (const child of children) child.parent = piece;
  piece.shape = `${piece.label}(${children.map(({ shape }) => shape).join()})`;
  const framing = children.filter((child) => !child.field);
  piece.frame = `${piece.label}(${framing.map(({ frame }) => frame).join()})`;
  return piece;
}

export function treeOf(source: SourceFile): Piece {
  const imports = source.program.body.filter(({ type }) => type === "ImportDeclaration");
  const start = imports.at(-1)?.end ?? 0;
  const comments = source.comments.filter((comment) => comment.start >= start);
  const tree = pieceOf(source.program, source, comments);
  return Object.assign(tree, { start, end: source.text.length, text: source.text.slice(start) });
}
