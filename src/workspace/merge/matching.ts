import { diffIndices } from "node-diff3";
import { descendantsOf, type Piece } from "./tree.js";

export type Pairs = Map<Piece, Piece>;

/** The share of words in which two pieces must agree to be taken for versions of one thing. */
const ALIKE = 0.5;

function likeness(a: Piece, b: Piece): number {
  const [first, second] = [new Set(a.text.match(/\w+/g)), new Set(b.text.match(/\w+/g))];
  const shared = [...first].filter((word) => second.has(word)).length;
  return (2 * shared) / (first.size + second.size || 1);
}

export function closest(piece: Piece, candidates: Piece[]): Piece | undefined {
  return (
    candidates.find(({ shape }) => shape === piece.shape) ??
    candidates.toSorted((a, b) => likeness(piece, b) - likeness(piece, a))[0]
  );
}

export function isVersionOf(a: Piece, b: Piece): boolean {
  if (a.type !== b.type || a.key !== b.key) return false;
  return a.key !== undefined || a.shape === b.shape || likeness(a, b) >= ALIKE;
}

/** Finds a piece inside what has been wrapped around it. */
export function findInside(piece: Piece, wrappers: Piece[]): Piece | undefined {
  const inside = wrappers.flatMap(descendantsOf).filter((each) => isVersionOf(piece, each));
  return closest(piece, inside);
}

/** The person's version of a slot. Parameters and cases are numbered, and may have shifted. */
export function slotIn(mine: Piece, name: string, part: Piece): Piece | undefined {
  const own = mine.slots.get(name);
  if (own?.shape === part.shape) return own;
  const kind = name.replace(/\d+$/, "");
  const others = [...mine.slots].filter(
    ([other]) => other !== name && other.replace(/\d+$/, "") === kind,
  );
  return own && closest(part, [own, ...others.map(([, each]) => each)]);
}

/** Pairs the items of two versions of a list, the surest first. */
export function pairItems(before: Piece[], after: Piece[]): Pairs {
  const pairs: Pairs = new Map();
  const free = new Set(after);
  const pairBy = (fits: (a: Piece, b: Piece) => boolean): void => {
    const candidates = before
      .filter((item) => !pairs.has(item))
      .flatMap((item) =>
        [...free]
          .filter((match) => fits(item, match))
          .map((match) => ({ item, match, score: likeness(item, match) })),
      );
    for (const { item, match } of candidates.sort((a, b) => b.score - a.score))
      if (!pairs.has(item) && free.delete(match)) pairs.set(item, match);
  };
  pairBy((a, b) => a.shape === b.shape);
  pairBy(isVersionOf);
  if (before[0]?.list?.name === "arguments")
    pairBy((a, b) => before.indexOf(a) === after.indexOf(b));
  return pairs;
}

/** Pairs items that stand in each other's place under another name. */
export function pairReplaced(
  before: Piece[],
  after: Piece[],
  pairs: Pairs,
  fits: (a: Piece, b: Piece) => boolean,
): Pairs {
  const taken = new Set(pairs.values());
  const replaced: Pairs = new Map();
  const places = before.map((item) => pairs.get(item) ?? item);
  for (const { gone, come } of diffPieces(places, after)) {
    const old = gone.filter((each) => !taken.has(each));
    const fresh = come.filter((each) => !taken.has(each));
    if (old.length !== fresh.length) continue;
    for (const [index, item] of old.entries()) {
      const other = fresh[index];
      if (other && fits(item, other)) replaced.set(item, other);
    }
  }
  return replaced;
}

/** Whether the person may have given `a` a new name or wording, and so made `b`. */
export function isReworded(a: Piece, b: Piece): boolean {
  if (a.type !== b.type || a.field || b.field) return false;
  if (a.type === "Comment" || a.type === "JSXText") return true;
  return /Statement|Declaration|MethodDefinition/.test(a.type) && likeness(a, b) >= ALIKE;
}

function diffPieces(before: Piece[], after: Piece[]): Record<"gone" | "come", Piece[]>[] {
  const all = [...before, ...after];
  const ids = (pieces: Piece[]): string[] => pieces.map((each) => String(all.indexOf(each)));
  return diffIndices(ids(before), ids(after)).map(({ buffer1: [a, gone], buffer2: [b, come] }) => ({
    gone: before.slice(a, a + gone),
    come: after.slice(b, b + come),
  }));
}

/** The fewest pieces that must have moved for one order to become the other. */
export function movedBetween(before: Piece[], after: Piece[]): Piece[] {
  return diffPieces(before, after).flatMap(({ gone }) => gone);
}
