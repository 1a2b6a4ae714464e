import type { Diagnostic } from "../../model/diagnostics.js";
import { isScript } from "../../render/imports.js";
import type { Outcome } from "./changes.js";
import type { Rename } from "./rename.js";
import { withTypes, type Context } from "./rewrite.js";
import { lineAt } from "./texts.js";

const MAX_QUOTED_LENGTH = 120;

/** The lines of the renamed app that may still mean the old name, and those that do not type-check. */
export function doubtsAbout(context: Context, rename: Rename, outcome: Outcome): Diagnostic[] {
  const removed = outcome.changes.filter(({ verb }) => verb === "remove").map(({ path }) => path);
  const program = context.compiler.programOf(withTypes(context, outcome), removed);
  const isTrace = (text: string): boolean => rename.traces.test(text);
  return [...outcome.texts].flatMap(([file, text]) => {
    const lines = text.split("\n");
    const isTyped = isScript(file) && program.fileAt(file) !== undefined;
    const suspects = isTyped
      ? [
          ...program
            .mentions(file, isTrace)
            .filter((node) => rename.isDoubtful(program, node, outcome.model)),
          ...program.templateParts(file, isTrace),
        ].map((node) => lineAt(text, node.getStart()))
      : lines.flatMap((line, index) =>
          isTrace(file.endsWith(".properties") ? line.replace(/^[^=:]*/, "") : line)
            ? index + 1
            : [],
        );
    const generated = new Set(
      outcome.generated
        .get(file)
        ?.split("\n")
        .map((line) => line.trim()),
    );
    const found = new Map<number, string>();
    for (const line of suspects) {
      const quoted = lines[line - 1]?.trim() ?? "";
      if (!generated.has(quoted)) found.set(line, quoted.slice(0, MAX_QUOTED_LENGTH));
    }
    if (file.endsWith(".hbs") && /^templates\/partials\/.*\/fields\//.test(file) && isTrace(file))
      found.set(1, "it is chosen by the name of a field, in every class");
    for (const error of isTyped ? program.typeErrors(file) : [])
      found.set(lineAt(text, error.pos), `type error: ${error.text}`);
    return [...found]
      .sort(([a], [b]) => a - b)
      .map(([line, message]) => ({ location: { file, line }, message }));
  });
}
