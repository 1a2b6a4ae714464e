import crypto from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type Handlebars from "handlebars";
import { Diagnostics, messageOf, UserError } from "../model/diagnostics.js";
import { PACKAGE_ROOT } from "../package-info.js";
import type { Template } from "./catalog.js";
import { Instrumenter, type Known, type TemplateNode } from "./instrument.js";

export const PRECOMPILED_FOLDER = join(PACKAGE_ROOT, "dist/precompiled");

// Handlebars' builds in one file load fastest. Most commands need only the one without the compiler.
const requireBuild = createRequire(import.meta.url) as (path: string) => typeof Handlebars;
const compiler = (): typeof Handlebars => requireBuild("handlebars/dist/handlebars.js");
export const handlebars = requireBuild("handlebars/dist/handlebars.runtime.js").create();

/** Named by all that the code depends on, so that the code of another text is never found. */
export function precompiledFile(template: Template, { helpers }: Known): string {
  const source = JSON.stringify([template.file, template.text(), helpers]);
  return join(PRECOMPILED_FOLDER, `${crypto.hash("sha256", source).slice(0, 16)}.txt`);
}

/** A template as the JavaScript expression that Handlebars' runtime takes. */
export function compiledCode(template: Template, known: Known, marksLines = false): string {
  const file = precompiledFile(template, known);
  if (!marksLines && existsSync(file)) return readFileSync(file, "utf8");
  const program = parse(template);
  const problems = new Diagnostics();
  new Instrumenter(template.file, known, problems, marksLines).program(
    program as unknown as TemplateNode,
  );
  problems.throwIfAny();
  return `(${String(compiler().precompile(program, { noEscape: true }))})`;
}

function parse(template: Template): hbs.AST.Program {
  const text = template.text();
  try {
    return compiler().parse(text);
  } catch (error) {
    const lines = messageOf(error).split("\n");
    const line =
      (error as { lineNumber?: number }).lineNumber ??
      Number(/line (\d+)/.exec(lines[0] ?? "")?.[1] ?? 1);
    const cause = lines.at(-1)?.replace(/ - \d+:\d+$/, "");
    const message = /got 'EOF'/.test(cause ?? "")
      ? "a block or tag is never closed"
      : `syntax error: ${cause}`;
    const hint = "To write two braces into the output, part them with a space or write \\{{.";
    throw new UserError([{ location: { file: template.file, line }, message, hint }]);
  }
}
