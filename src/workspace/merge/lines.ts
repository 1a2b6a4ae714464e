import { diffIndices } from "node-diff3";

export interface Clash {
  base: string[];
  mine: string[];
  theirs: string[];
}

/** A merged text: lines, and the places where both sides changed the same ones. */
export type Region = string[] | Clash;

/** One side replaces the base's lines from `start` up to `end`. */
interface Hunk {
  side: "mine" | "theirs";
  start: number;
  end: number;
  lines: string[];
}

const MOST_CONTEXT = 8;

export function isClash(region: Region): region is Clash {
  return !Array.isArray(region);
}

const same = (a: string[], b: string[]): boolean =>
  a.length === b.length && a.every((line, i) => line === b[i]);

function hunksOf(side: Hunk["side"], base: string[], changed: string[]): Hunk[] {
  return diffIndices(base, changed).map(({ buffer1: [start, length], buffer2: [from, count] }) => ({
    side,
    start,
    end: start + length,
    lines: changed.slice(from, from + count),
  }));
}

/** Unlike diff3, changes that merely touch stay apart: fields are declared on neighbouring lines. */
function overlapping(base: string[], mine: string[], theirs: string[]): Hunk[][] {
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

/** What a line is about: its first quoted text, or the key or name that it declares. */
function subjectOf(lines: string[]): string | undefined {
  const first = lines.find((line) => /\w/.test(line)) ?? "";
  return (/^\s*(?:async )?([\w.$-]+)\s*(?::|=|\(\w*\).*\{$)/.exec(first) ??
    /["'](.*?)["']/.exec(first))?.[1];
}

function resolve(clash: Clash): Region {
  const { base, mine, theirs } = clash;
  if (same(mine, theirs) || same(base, theirs)) return mine;
  if (same(base, mine)) return theirs;
  if (base.length > 0) return clash;
  if (placesOf(theirs, mine).length > 0) return mine;
  if (placesOf(mine, theirs).length > 0) return theirs;
  // Both added lines at one place: all are kept, unless they are two versions of one thing.
  const subjects = new Set(mine.map((line) => subjectOf([line])));
  const subject = subjectOf(theirs);
  return subject !== undefined && subjects.has(subject) ? clash : [...mine, ...theirs];
}

function regionOf(base: string[], group: Hunk[]): { start: number; end: number; region: Region } {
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
    region: resolve({
      base: base.slice(start, end),
      mine: version("mine"),
      theirs: version("theirs"),
    }),
  };
}

function placesOf(run: string[], lines: string[]): number[] {
  return lines.flatMap((_, start) =>
    run.every((line, i) => lines[start + i] === line) ? [start] : [],
  );
}

/** Where the lines that an edit replaces have moved to, found with as little context as is unique. */
function movedTo({ start, end }: Hunk, base: string[], other: string[]): number | undefined {
  for (let context = start === end ? 1 : 0; context <= MOST_CONTEXT; context += 1) {
    for (const from of [Math.max(start - context, 0), start]) {
      const run = base.slice(from, from < start ? end : end + context);
      if (placesOf(run, base).length !== 1) continue;
      const [place, ...others] = placesOf(run, other);
      if (place !== undefined && others.length === 0) return place + start - from;
    }
  }
  return undefined;
}

type Texts = Record<"base" | Hunk["side"], string[]>;

/** The texts with one of the group's edits made where the other side has moved its lines, if it has. */
function followingMove(texts: Texts, group: Hunk[]): Texts | undefined {
  const own = group.filter(({ side }) => side === "mine");
  const generated = group.filter(({ side, start, end }) => side === "theirs" && end > start);
  // The person's come first: where both sides moved a line, it stays where the person put it.
  for (const edit of [...own, ...generated]) {
    const other = edit.side === "mine" ? "theirs" : "mine";
    const place = movedTo(edit, texts.base, texts[other]);
    if (place === undefined) continue;
    const edited = (lines: string[], at: number): string[] =>
      lines.toSpliced(at, edit.end - edit.start, ...edit.lines);
    return { ...texts, base: edited(texts.base, edit.start), [other]: edited(texts[other], place) };
  }
  return undefined;
}

/** Whether the person has already written a generated addition, in another place. */
function isAnticipated([hunk, ...others]: Hunk[], { base, mine }: Texts): boolean {
  if (hunk?.side !== "theirs" || others.length > 0 || hunk.end > hunk.start) return false;
  const isNew = subjectOf(hunk.lines) !== undefined && placesOf(hunk.lines, base).length === 0;
  return isNew && placesOf(hunk.lines, mine).length > 0;
}

/** A three-way merge by lines, in which an edit or a deletion follows its lines if the other side moved them. */
export function mergeLines(
  base: string[],
  mine: string[],
  theirs: string[],
  moves = 100,
): Region[] {
  const texts = { base, mine, theirs };
  const regions: Region[] = [];
  let position = 0;
  for (const group of overlapping(base, mine, theirs)) {
    if (isAnticipated(group, texts)) continue;
    const { start, end, region } = regionOf(base, group);
    // A move looks like a deletion, so two that agree may not.
    const isDoubtful = isClash(region) || (group.length > 1 && region.length < end - start);
    const moved = isDoubtful && end > start && moves > 0 && followingMove(texts, group);
    if (moved) return mergeLines(moved.base, moved.mine, moved.theirs, moves - 1);
    regions.push(base.slice(position, start), region);
    position = end;
  }
  return [...regions, base.slice(position)];
}
