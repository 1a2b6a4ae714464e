import type { SourceFile } from "../../readers/typescript/source-file.js";
import {
  importsIn,
  leadingImports,
  rewriteImports,
  usedNames,
  type Import,
} from "../../render/imports.js";

// Imports merge as sets of names: both sides often change the same line, and neither is wrong.

function importsOf(source: SourceFile): Import[] {
  return leadingImports(source).flatMap(importsIn);
}

/** The text of `source` with the imports of `model`, so that a merge sees no change in them. */
export function withImportsOf(model: SourceFile, source: SourceFile): string {
  const [theirs, own] = [model, source].map((each) => {
    const declarations = leadingImports(each);
    return declarations[0] && { start: declarations[0].start, end: declarations.at(-1)?.end ?? 0 };
  });
  if (!theirs || !own) return source.text;
  return source.text.slice(0, own.start) + model.sourceOf(theirs) + source.text.slice(own.end);
}

/** Gives a file the imports that the generator added, and takes those it dropped, as far as the code allows. */
export function followImports(merged: SourceFile, base: SourceFile, theirs: SourceFile): string {
  const key = ({ source, imported, local, isType }: Import): string =>
    [source, imported, local, isType].join();
  const offered = importsOf(theirs);
  const [before, after] = [importsOf(base), offered].map((each) => new Set(each.map(key)));
  const used = usedNames(merged);
  const isDropped = (each: Import): boolean =>
    Boolean(before?.has(key(each)) && !after?.has(key(each))) &&
    (!used.has(each.local) || offered.some(({ local }) => local === each.local));
  const kept = new Set(
    importsOf(merged)
      .filter((each) => !isDropped(each))
      .map(({ local }) => local),
  );
  const wanted = offered.filter(
    (each) => used.has(each.local) && !kept.has(each.local) && !declares(merged, each.local),
  );
  return rewriteImports(merged, isDropped, wanted, offered);
}

function declares({ text }: SourceFile, name: string): boolean {
  return text
    .split(/\b(?:const|let|function|class|interface|enum)\s+/)
    .slice(1)
    .some((rest) => rest.startsWith(name) && !/^[\p{L}\p{N}_$]/u.test(rest.slice(name.length)));
}
