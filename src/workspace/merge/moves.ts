import { placesOf, type Hunk, type Texts } from "./hunks.js";
import { countLines, subjectOf } from "./identities.js";

// A diff sees a moved line as a deletion and an addition. These put the two together again.

const MAX_CONTEXT = 8;

/** Where the lines that an edit replaces have moved to, found with as little context as is unique. */
function movedTo({ start, end }: Hunk, base: string[], other: string[]): number | undefined {
  for (let context = start === end ? 1 : 0; context <= MAX_CONTEXT; context += 1) {
    for (const from of [Math.max(start - context, 0), start]) {
      const run = base.slice(from, from < start ? end : end + context);
      if (placesOf(run, base).length !== 1) continue;
      const [place, ...others] = placesOf(run, other);
      if (place !== undefined && others.length === 0) return place + start - from;
    }
  }
  return undefined;
}

/** The texts with one of the group's edits made where the other side has moved its lines, if it has. */
export function followingMove(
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
export function isAnticipated([hunk, ...others]: Hunk[], { base, mine }: Texts): boolean {
  if (hunk?.side !== "theirs" || others.length > 0 || hunk.end > hunk.start) return false;
  const isNew = subjectOf(hunk.lines) !== undefined && placesOf(hunk.lines, base).length === 0;
  return isNew && placesOf(hunk.lines, mine).length > 0;
}

/** The subjects of the lines that both sides have taken from their places, and that no other line has. */
export function takenByBoth(base: string[], hunks: Hunk[]): Set<string | undefined> {
  const subjects = countLines(base.map((line) => subjectOf([line]) ?? ""));
  const takenBy = (side: Hunk["side"]): Set<string> =>
    new Set(hunks.flatMap((hunk) => (hunk.side === side ? base.slice(hunk.start, hunk.end) : [])));
  const [own, generated] = [takenBy("mine"), takenBy("theirs")];
  const taken = base.filter((line) => own.has(line) && generated.has(line));
  return new Set(
    taken.flatMap((line) => subjectOf([line]) ?? []).filter((each) => subjects.get(each) === 1),
  );
}
