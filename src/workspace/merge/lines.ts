import { diffIndices } from "node-diff3";
import { countLines, subjectOf, textOfLine, withIdentities } from "./identities.js";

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
const MOST_MOVES = 100;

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

function versionsOf(
  base: string[],
  group: Hunk[],
): { start: number; end: number; versions: Clash } {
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
function followingMove(
  texts: Texts,
  group: Hunk[],
  taken: Set<string | undefined>,
): Texts | undefined {
  const own = group.filter(({ side }) => side === "mine");
  const isReworded = ({ start, end, lines }: Hunk): boolean =>
    lines.length === 0 &&
    texts.base.slice(start, end).some((line) => {
      const subject = subjectOf([line]);
      return taken.has(subject) && texts.theirs.some((each) => subjectOf([each]) === subject);
    });
  const generated = group.filter(
    (hunk) => hunk.side === "theirs" && hunk.end > hunk.start && !isReworded(hunk),
  );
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

/** The subjects of the lines that both sides have taken from their places, and that no other line has. */
function takenByBoth({ base, mine, theirs }: Texts): Set<string | undefined> {
  const subjects = countLines(base.map((line) => subjectOf([line]) ?? ""));
  const [own, generated] = [mine, theirs].map(
    (lines) =>
      new Set(hunksOf("mine", base, lines).flatMap(({ start, end }) => base.slice(start, end))),
  );
  const taken = base.filter((line) => own?.has(line) && generated?.has(line));
  return new Set(
    taken.flatMap((line) => subjectOf([line]) ?? []).filter((each) => subjects.get(each) === 1),
  );
}

function regionsOf(texts: Texts, moves: number): Region[] {
  const { base, mine, theirs } = texts;
  const taken = takenByBoth(texts);
  const regions: Region[] = [];
  let position = 0;
  for (const group of overlapping(base, mine, theirs)) {
    if (isAnticipated(group, texts)) continue;
    const { start, end, versions } = versionsOf(base, group);
    const region = resolve(versions);
    // A move looks like a deletion, so two that agree may not.
    const isDoubtful = isClash(region) || (group.length > 1 && region.length < end - start);
    const moved = isDoubtful && end > start && moves > 0 && followingMove(texts, group, taken);
    if (moved) return regionsOf(moved, moves - 1);
    // One side has moved and changed a line that the other has moved or deleted.
    const comesBack =
      !same(versions.mine, versions.theirs) &&
      group.some(({ lines }) => lines.some((line) => taken.has(subjectOf([line]))));
    regions.push(base.slice(position, start), comesBack ? versions : region);
    position = end;
  }
  return [...regions, base.slice(position)];
}

/** Whether each distinct line is there once if both sides have it or one added it, and otherwise not at all. */
function accountsFor(merged: string[], texts: Texts): boolean {
  const [result, ...versions] = [merged, texts.base, texts.mine, texts.theirs].map(countLines);
  return [...texts.mine, ...texts.theirs].every((line) => {
    const [base = 0, mine = 0, theirs = 0] = versions.map((counts) => counts.get(line));
    if (!/\w/.test(textOfLine(line)) || Math.max(base, mine, theirs) > 1) return true;
    const count = result?.get(line) ?? 0;
    return base === 0 ? count > 0 : count === mine * theirs;
  });
}

/** A three-way merge by lines, in which an edit or a deletion follows its lines if the other side moved them. */
export function mergeLines(
  ...versions: [base: string[], mine: string[], theirs: string[]]
): Region[] {
  const [base = [], mine = [], theirs = []] = withIdentities(versions);
  const texts = { base, mine, theirs };
  const found = regionsOf(texts, MOST_MOVES);
  // Where both sides have reordered much, a move can be followed to the wrong place.
  const regions =
    found.some(isClash) || accountsFor((found as string[][]).flat(), texts) ? found : [texts];
  const plain = (lines: string[]): string[] => lines.map(textOfLine);
  return regions.map((region) =>
    isClash(region)
      ? { base: plain(region.base), mine: plain(region.mine), theirs: plain(region.theirs) }
      : plain(region),
  );
}
