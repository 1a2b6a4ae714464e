import type { Change } from "../changes.js";
import { wholeClash, type Merged } from "../merge/index.js";

/** A choice between two texts, with markers around no more than where they differ. */
export function clashOf(mine: string, theirs: string): Merged {
  if (mine === theirs) return mine;
  const [own, other] = [mine.split("\n"), theirs.split("\n")];
  const shortest = Math.min(own.length, other.length);
  let [head, tail] = [0, 0];
  while (head < shortest && own[head] === other[head]) head += 1;
  while (head + tail < shortest && own.at(-1 - tail) === other.at(-1 - tail)) tail += 1;
  const middle = (lines: string[]): string => lines.slice(head, lines.length - tail).join("\n");
  const marked = wholeClash(middle(own), middle(other)).markers.trimEnd();
  const markers = [...own.slice(0, head), marked, ...own.slice(own.length - tail)].join("\n");
  return { mine, theirs, markers };
}

/** The first line in dispute, as each side has it. */
function disputed(markers: string): string {
  const [, mine = "", theirs = ""] = /^<{7} .*\n([^]*?)^={7}\n([^]*?)^>{7} /m.exec(markers) ?? [];
  const first = (text: string): string => text.trim().split("\n")[0] || "nothing";
  return `${first(mine)} against ${first(theirs)}`;
}

/** What a merged text means for the file that `change` has read. */
export function withOutcome(change: Change, merged: Merged, isOfBranches = false): Change {
  const { path, before, owner, entry } = change;
  const file = { path, before, owner, entry };
  if (typeof merged !== "string") {
    const note = isOfBranches
      ? `the branches clash: ${disputed(merged.markers)}`
      : "your edit and the change meet";
    return { ...file, verb: "conflict", note, choices: merged };
  }
  if (merged !== before?.text)
    return { ...file, verb: merged === entry?.text ? "update" : "merge", after: merged };
  return merged === entry?.text
    ? { ...file, verb: "identical" }
    : { ...file, verb: "skip", note: "edited; nothing new" };
}
