import { overlapping, placesOf, versionsOf, type Texts } from "./hunks.js";
import { countLines, subjectOf, textOfLine, withIdentities } from "./identities.js";
import { followingMove, isAnticipated, takenByBoth } from "./moves.js";

export type Clash = Texts;

/** A merged text: lines, and the places where both sides changed the same ones. */
export type Region = string[] | Clash;

const MAX_MOVES = 100;

export function isClash(region: Region): region is Clash {
  return !Array.isArray(region);
}

const same = (a: string[], b: string[]): boolean =>
  a.length === b.length && a.every((line, i) => line === b[i]);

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

function regionsOf(texts: Texts, moves: number): Region[] {
  const { base, mine, theirs } = texts;
  const groups = overlapping(base, mine, theirs);
  const taken = takenByBoth(base, groups.flat());
  const regions: Region[] = [];
  let position = 0;
  for (const group of groups) {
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
  const found = regionsOf(texts, MAX_MOVES);
  // Where both sides have reordered much, a move can be followed to the wrong place.
  const merged = found.flatMap((region) => (isClash(region) ? [] : region));
  const regions = found.some(isClash) || accountsFor(merged, texts) ? found : [texts];
  const plain = (lines: string[]): string[] => lines.map(textOfLine);
  return regions.map((region) =>
    isClash(region)
      ? { base: plain(region.base), mine: plain(region.mine), theirs: plain(region.theirs) }
      : plain(region),
  );
}
