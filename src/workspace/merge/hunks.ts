import { diffIndices } from "node-diff3";

/** One side replaces the base's lines from `start` up to `end`. */
export interface Hunk {
  side: "mine" | "theirs";
  start: number;
  end: number;
  lines: string[];
}

export type Texts = Record<"base" | Hunk["side"], string[]>;

function hunksOf(side: Hunk["side"], base: string[], changed: string[]): Hunk[] {
  return diffIndices(base, changed).map(({ buffer1: [start, length], buffer2: [from, count] }) => ({
    side,
    start,
    end: start + length,
    lines: changed.slice(from, from + count),
  }));
}

/** Unlike diff3, changes that merely touch stay apart: fields are declared on neighbouring lines. */
export function overlapping(base: string[], mine: string[], theirs: string[]): Hunk[][] {
  const hunks = [...hunksOf("mine", base, mine), ...hunksOf("theirs", base, theirs)];
  const groups: Hunk[][] = [];
  for (const hunk of hunks.sort((a, b) => a.start - b.start || a.end - b.end)) {
    const meets = (other: Hunk): boolean => hunk.start < other.end || hunk.end === other.start;
    const group = groups.at(-1);
    if (group?.some(meets)) group.push(hunk);
    else groups.push([hunk]);
  }
  return groups;
}

function applied(base: string[], start: number, end: number, hunks: Hunk[]): string[] {
  let position = start;
  const lines = hunks.flatMap((hunk) => {
    const before = base.slice(position, hunk.start);
    position = hunk.end;
    return [...before, ...hunk.lines];
  });
  return [...lines, ...base.slice(position, end)];
}

export function versionsOf(
  base: string[],
  group: Hunk[],
): { start: number; end: number; versions: Texts } {
  const start = Math.min(...group.map((hunk) => hunk.start));
  const end = Math.max(...group.map((hunk) => hunk.end));
  const version = (side: Hunk["side"]): string[] =>
    applied(
      base,
      start,
      end,
      group.filter((hunk) => hunk.side === side),
    );
  return {
    start,
    end,
    versions: { base: base.slice(start, end), mine: version("mine"), theirs: version("theirs") },
  };
}

export function placesOf(run: string[], lines: string[]): number[] {
  return lines.flatMap((_, start) =>
    run.every((line, i) => lines[start + i] === line) ? [start] : [],
  );
}
