import { structuredPatch } from "diff";
import type { Change } from "../workspace/changes.js";
import { colors } from "./reporter.js";

const LINE_COLORS: Partial<Record<string, (text: string) => string>> = {
  "+": colors.green,
  "-": colors.red,
  "@": colors.cyan,
};

/** A unified diff; empty if the text does not change. A conflict is shown with its markers. */
export function diffOf({ path, verb, before, after, choices }: Change): string {
  const next =
    verb === "remove"
      ? ""
      : (after ?? (verb === "conflict" ? (choices?.markers ?? "") : undefined));
  if (typeof next !== "string") return "";
  const { hunks } = structuredPatch(path, path, before?.text ?? "", next, "", "", { context: 3 });
  const range = (start: number, count: number): string =>
    `${count === 0 ? start - 1 : start},${count}`;
  const lines = hunks.flatMap((hunk) => [
    `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@`,
    ...hunk.lines,
  ]);
  if (lines.length === 0) return "";
  const head = `--- ${before ? `a/${path}` : "/dev/null"}\n+++ ${next === "" ? "/dev/null" : `b/${path}`}`;
  return [
    colors.bold(head),
    ...lines.map((line) => LINE_COLORS[line[0] ?? ""]?.(line) ?? line),
  ].join("\n");
}
