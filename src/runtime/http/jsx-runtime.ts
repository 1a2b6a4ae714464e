import { Fragment, jsx as honoJsx } from "hono/jsx/jsx-runtime";
import { escapeToBuffer, type StringBuffer } from "hono/utils/html";

// Hono's JSX, with a shorter way for the ordinary elements and components of which a page mostly
// consists. Whatever is unusual goes to Hono, so the output is the same.

type Props = Record<string, unknown>;
type Tag = string | ((props: Props) => unknown);

interface Node {
  toStringToBuffer(buffer: StringBuffer): void;
}

const slowly = (tag: Tag, props: Props, key?: string): Node => honoJsx(tag, props, key);
const HonoNode = slowly("p", {}).constructor;
const isNode = (value: unknown): value is Node => value instanceof HonoNode;

/** Elements that have an end tag, and no special meaning to Hono. */
const TAGS = new Map(
  "a dd div dl dt h1 h2 h3 header label li main nav option p small span table tbody td th thead time tr ul"
    .split(" ")
    .map((tag) => [tag, { start: `<${tag}`, end: `</${tag}>` }]),
);
const ATTRIBUTES = new Map(
  "aria-current aria-label aria-sort class data-label datetime for href id rel role scope value"
    .split(" ")
    .map((name) => [name, ` ${name}="`]),
);

const SPECIAL = /[&<>'"]/;

function writeText(text: string, buffer: StringBuffer): void {
  if (SPECIAL.test(text)) escapeToBuffer(text, buffer);
  else buffer[0] += text;
}

function write(child: unknown, buffer: StringBuffer): void {
  if (typeof child === "string") writeText(child, buffer);
  else if (isNode(child)) child.toStringToBuffer(buffer);
  else if (Array.isArray(child)) for (const each of child) write(each, buffer);
  else if (child != null && child !== false)
    slowly(Fragment as Tag, { children: [[child]] }).toStringToBuffer(buffer);
}

class QuickNode implements Node {
  readonly isEscaped = true;

  constructor(
    readonly tag: Tag,
    readonly props: Props,
    readonly key: string | undefined,
  ) {}

  get children(): unknown[] {
    return "children" in this.props ? [this.props.children].flat() : [];
  }

  toStringToBuffer(buffer: StringBuffer): void {
    const { tag, props } = this;
    if (typeof tag === "function") {
      const result = tag(props);
      return (isNode(result) ? result : slowly(() => result, {})).toStringToBuffer(buffer);
    }
    const { start, end } = TAGS.get(tag) as { start: string; end: string };
    const before = buffer[0] as string;
    buffer[0] += start;
    for (const name in props) {
      const value = props[name];
      if (value === undefined || name === "children") continue;
      const opening = ATTRIBUTES.get(name);
      if (opening === undefined || typeof value !== "string") {
        buffer[0] = before;
        return slowly(tag, props).toStringToBuffer(buffer);
      }
      buffer[0] += opening;
      writeText(value, buffer);
      buffer[0] += '"';
    }
    buffer[0] += ">";
    write(props.children, buffer);
    buffer[0] += end;
  }
}
Object.setPrototypeOf(QuickNode.prototype, HonoNode.prototype as object);

function Group({ children }: Props): Node {
  return new QuickGroup(children || undefined);
}

class QuickGroup extends QuickNode {
  constructor(children: unknown) {
    super("", { children }, undefined);
  }

  toStringToBuffer(buffer: StringBuffer): void {
    write(this.props.children, buffer);
  }
}

export function jsx(tag: Tag, props: Props, key?: string): Node {
  // Hono gives a component the only item of a list in place of the list.
  const isOrdinary =
    typeof tag === "string"
      ? TAGS.has(tag)
      : !(Array.isArray(props.children) && props.children.length === 1);
  return isOrdinary ? new QuickNode(tag, props, key) : slowly(tag, props, key);
}

export { Group as Fragment, jsx as jsxs };
