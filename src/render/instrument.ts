import type { Diagnostics, Location } from "../model/diagnostics.js";
import { suggest } from "../model/suggest.js";

// Handlebars renders an unknown variable as nothing, and its errors name no place. So before a
// template is compiled, each variable, helper and partial is routed through a helper that knows its line.

export interface TemplateNode {
  type: string;
  loc: { start: { line: number; column: number } };
  body?: TemplateNode[];
  blockParams?: string[];
  program?: TemplateNode;
  inverse?: TemplateNode;
  path?: TemplateNode;
  name?: TemplateNode;
  params?: TemplateNode[];
  hash?: { pairs: { value: TemplateNode }[] };
  original?: unknown;
  value?: unknown;
  parts?: string[];
  depth?: number;
  data?: boolean;
}

export interface Known {
  helpers: string[];
  partials: string[];
}

/** A location as a compiled template holds it: `line:column:file`, where the column may be empty. */
export type Place = string;

function placeOf({ file, line, column }: Location): Place {
  return [line, column, file].join(":");
}

export function locationOf(place: Place): Location {
  const [line, column, ...file] = place.split(":");
  return { file: file.join(":"), line: Number(line), column: column ? Number(column) : undefined };
}

/** Brackets a place, in output that is rendered to trace a line back. */
export const MARK = "\uE000";

export class Instrumenter {
  private readonly blockParams: string[][] = [];

  constructor(
    private readonly file: string,
    private readonly known: Known,
    private readonly problems: Diagnostics,
    private readonly marksLines: boolean,
  ) {}

  program(node: TemplateNode | undefined): void {
    if (!node) return;
    this.blockParams.push(node.blockParams ?? []);
    node.body = node.body?.map((each) => this.statement(each));
    this.blockParams.pop();
  }

  private locate({ loc: { start } }: TemplateNode): Location {
    return { file: this.file, line: start.line, column: start.column + 1 };
  }

  private statement(node: TemplateNode): TemplateNode {
    switch (node.type) {
      case "CommentStatement":
        return node;
      case "ContentStatement":
        return this.marksLines ? this.marked(node) : node;
      case "PartialStatement":
        return this.partial(node);
      case "MustacheStatement":
        return this.isVariable(node)
          ? { ...node, ...this.variable(node.path as TemplateNode), type: node.type }
          : this.call(node);
      case "BlockStatement":
        this.program(node.program);
        this.program(node.inverse);
        return this.call(node);
      default:
        this.problems.add(this.locate(node), "partial blocks and decorators are not supported");
        return node;
    }
  }

  private isVariable({ path, params, hash }: TemplateNode): boolean {
    const isBare = path?.type === "PathExpression" && !params?.length && !hash;
    return isBare && !this.known.helpers.includes(String(path.original));
  }

  private argument(node: TemplateNode): TemplateNode {
    if (node.type === "PathExpression") return this.variable(node);
    return node.type === "SubExpression" ? this.call(node) : node;
  }

  private call(node: TemplateNode): TemplateNode {
    const name = String(node.path?.original);
    if (!this.known.helpers.includes(name)) {
      this.problems.add(
        this.locate(node),
        `unknown helper "${name}"`,
        suggest(name, this.known.helpers),
      );
    }
    return {
      ...node,
      ...this.invoke("_call", name, node, this.argumentsOf(node)),
      type: node.type,
    };
  }

  private argumentsOf({ params = [], hash }: TemplateNode): TemplateNode[] {
    for (const pair of hash?.pairs ?? []) pair.value = this.argument(pair.value);
    return params.map((each) => this.argument(each));
  }

  private partial(node: TemplateNode): TemplateNode {
    const name = String(node.name?.original);
    if (!this.known.partials.includes(name)) {
      this.problems.add(
        this.locate(node),
        `unknown partial "${name}"`,
        suggest(name, this.known.partials),
      );
    }
    return {
      ...node,
      ...this.invoke("_partial", name, node, this.argumentsOf(node)),
      type: "MustacheStatement",
    };
  }

  /** Handlebars finds the start of the path: the context, a block parameter or an `@` variable. */
  private variable(path: TemplateNode): TemplateNode {
    const [first = "", ...rest] = path.parts ?? [];
    const isBlockParam =
      String(path.original).startsWith(first) && this.blockParams.flat().includes(first);
    const keepsFirst = path.data || isBlockParam;
    const start = {
      ...path,
      parts: keepsFirst ? [first] : [],
      original: keepsFirst ? first : "this",
    };
    return this.invoke("_get", (keepsFirst ? rest : (path.parts ?? [])).join("."), path, [start]);
  }

  private invoke(
    helper: string,
    name: string,
    at: TemplateNode,
    args: TemplateNode[],
  ): TemplateNode {
    const { loc } = at;
    const place = placeOf(this.locate(at));
    return {
      type: "SubExpression",
      loc,
      path: {
        type: "PathExpression",
        loc,
        original: helper,
        parts: [helper],
        depth: 0,
        data: false,
      },
      params: [
        { type: "StringLiteral", loc, value: name, original: name },
        { type: "StringLiteral", loc, value: place, original: place },
        ...args,
      ],
    };
  }

  private marked(node: TemplateNode): TemplateNode {
    const [original, value] = [String(node.original), String(node.value)];
    let line =
      node.loc.start.line + original.slice(0, original.lastIndexOf(value)).split("\n").length - 1;
    const mark = (): string => `${MARK}${placeOf({ file: this.file, line: line++ })}${MARK}\n`;
    return { ...node, value: value.replace(/\n/g, mark) };
  }
}
