import { parseSync, visitorKeys, type Comment, type Node, type Program } from "oxc-parser";
import { UserError, type Location } from "../../model/diagnostics.js";

const MAX_NESTING = 200;

/** A parsed TypeScript file. Constructing one refuses a file with syntax errors. */
export class SourceFile {
  readonly program: Program;
  readonly comments: Comment[];
  private readonly lineStarts: number[];

  constructor(
    readonly file: string,
    readonly text: string,
  ) {
    this.lineStarts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
    this.refuseDeepNesting();
    const { program, errors, comments } = parseSync(file, text, { preserveParens: false });
    if (errors.length > 0) {
      throw new UserError(
        errors.map(({ message, labels, helpMessage }) => ({
          location: this.locate({ start: labels[0]?.start ?? 0 }),
          message: `syntax error: ${message}`,
          hint: helpMessage ?? undefined,
        })),
      );
    }
    this.program = program;
    this.comments = comments;
  }

  locate({ start }: { start: number }): Required<Location> {
    const line = this.lineStarts.findLastIndex((lineStart) => lineStart <= start);
    return { file: this.file, line: line + 1, column: start - (this.lineStarts[line] ?? 0) + 1 };
  }

  sourceOf({ start, end }: { start: number; end: number }): string {
    return this.text.slice(start, end);
  }

  // The native parser recurses, and would overflow its stack and end the process.
  private refuseDeepNesting(): void {
    let depth = 0;
    const tokens = /\/\/.*|"[^"\n]*"|'[^'\n]*'|[([{]|[)\]}]|\w<|[\w\]]>+/g;
    for (const { 0: token, index } of this.text.matchAll(tokens)) {
      if (/^(?:[([{]|\w<)$/.test(token)) depth += 1;
      else if (/^(?:[)\]}]|.>+)$/.test(token))
        depth = Math.max(0, depth - Math.max(1, token.length - 1));
      if (depth > MAX_NESTING) {
        const message = `nested deeper than the limit of ${MAX_NESTING} levels`;
        throw new UserError([{ location: this.locate({ start: index }), message }]);
      }
    }
  }
}

/** Calls `visit` on a node and on everything inside it. */
export function walk(root: Node, visit: (node: Node) => void): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    visit(node);
    for (const key of visitorKeys[node.type] ?? []) {
      const children = [(node as unknown as Record<string, Node | Node[] | null>)[key]].flat();
      for (const child of children) if (child) pending.push(child);
    }
  }
}

/** The name of a class member, object key or export, unless it is computed. */
export function nameOf(key: Node): string | undefined {
  if (key.type === "Identifier") return key.name;
  return key.type === "Literal" ? String(key.value) : undefined;
}
