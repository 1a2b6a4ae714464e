import type { SourceFile } from "../../readers/typescript/source-file.js";
import { leadingImports } from "../../render/imports.js";
import type { Draft } from "./draft.js";
import { isClash, mergeLines } from "./lines.js";

function headerOf(source: SourceFile): string | undefined {
  const [first] = leadingImports(source);
  return first && source.text.slice(0, first.start);
}

/** The comments above the imports are outside the syntax tree, and merge by lines. */
export function mergeHeader(draft: Draft, ...sources: [SourceFile, SourceFile, SourceFile]): void {
  const [base, mine, theirs] = sources.map(headerOf);
  if (base === undefined || mine === undefined || theirs === undefined) return;
  const isDeleted = mine.trim() === "" && base.trim() !== "";
  if (base === theirs || mine === theirs || isDeleted) return;
  const regions = mergeLines(base.split("\n"), mine.split("\n"), theirs.split("\n"));
  const lines = regions.flatMap((region) => (isClash(region) ? region.theirs : region));
  draft.replace({ start: 0, end: mine.length }, [lines.join("\n")], regions.some(isClash));
}
