import type { Class } from "oxc-parser";
import { classesIn } from "../readers/typescript/class-finder.js";
import { nameOf, SourceFile } from "../readers/typescript/source-file.js";
import { withoutExport } from "../readers/typescript/sources.js";
import {
  importsIn,
  leadingImports,
  relativeImport,
  rewriteImports,
  type Import,
} from "./imports.js";
import type { Declarations } from "../generators/domain-class.js";

/** The end of the line on which the last property ends, past any comment there. */
function insertionPoint(source: SourceFile, { body }: Class): number {
  const last = body.body.findLast(
    (member) =>
      member.type.endsWith("PropertyDefinition") && !("static" in member && member.static),
  );
  let position = last?.end ?? body.start + 1;
  for (const { start, end } of source.comments) {
    if (start >= position && /^[ \t]*$/.test(source.text.slice(position, start))) position = end;
  }
  return position;
}

function missingImports(
  source: SourceFile,
  { sangrealTypes, classImports }: Declarations,
): Import[] {
  const present = new Set([
    ...leadingImports(source)
      .flatMap(importsIn)
      .map(({ local }) => local),
    ...source.program.body.flatMap((statement) => {
      const node = withoutExport(statement);
      return (node && "id" in node && node.id && nameOf(node.id)) || [];
    }),
  ]);
  return [
    ...sangrealTypes.map((name) => ({ name, from: "sangreal" })),
    ...classImports.map(({ name, path }) => ({
      name,
      from: relativeImport(source.file, path.slice("~/".length)),
    })),
  ]
    .filter(({ name }) => !present.has(name))
    .map(({ name, from }) => ({ source: from, imported: name, local: name, isType: true }));
}

/** A class's file with more properties. Every other character stays, comments included. */
export function withProperties(
  source: SourceFile,
  className: string,
  declarations: Declarations,
  lines: string[],
): string {
  const node = classesIn(source).find((each) => each.node.id?.name === className)?.node as Class;
  const position = insertionPoint(source, node);
  const [before, after] = [source.text.slice(0, position), source.text.slice(position)];
  const indent = /\n([ \t]+)\S/.exec(source.sourceOf(node.body))?.[1] ?? "  ";
  const added = lines.map((line) => `\n${line.trim().replace(/^/gm, indent)}`).join("");
  const edited = new SourceFile(
    source.file,
    before + added + (/^[ \t]*\n/.test(after) ? "" : "\n") + after,
  );
  return rewriteImports(edited, () => false, missingImports(source, declarations));
}
