import type { Draft } from "./draft.js";
import {
  closest,
  findInside,
  isReworded,
  movedBetween,
  pairItems,
  pairReplaced,
  type Pairs,
} from "./matching.js";
import {
  extentOf,
  followersOf,
  insertAfter,
  insertBefore,
  insertInto,
  spaceBefore,
  type Arrival,
} from "./placing.js";
import { fieldsIn, isWithin, type Piece, type Range } from "./tree.js";

/** What merging a list needs from the merge of the whole file. */
export interface Merging {
  draft: Draft;
  theirText: string;
  /** The property elements of each version, wherever in the file they are. */
  fields: Record<"base" | "mine" | "theirs", Piece[]>;
  change(base: Piece, mine: Piece | undefined, theirs: Piece): void;
  remove(base: Piece, mine: Piece): void;
  unite(mine: Piece, theirs: Piece): void;
}

export interface Lists {
  name: string;
  base: Piece[];
  theirs: Piece[];
  /** What holds the list in the person's file, if it is still there. */
  owner?: Piece;
}

const withKey = (pieces: Piece[], { key }: Piece): Piece[] =>
  pieces.filter((each) => each.key === key);

/** Finds each generated item in the person's file. */
function locate({ fields }: Merging, base: Piece[], own: Piece[]): Pairs {
  const plain = (items: Piece[]): Piece[] => items.filter(({ field }) => !field);
  const found = pairItems(plain(base), plain(own));
  for (const item of base.filter(({ field }) => field)) {
    const candidates = withKey(fields.mine, item);
    const near = candidates.filter((each) => own.some((other) => isWithin(each, other)));
    const isRepeated = withKey(fields.base, item).length > 1;
    const match = closest(item, near.length > 0 || isRepeated ? near : candidates);
    if (match) found.set(item, match);
  }
  const taken = new Set(found.values());
  const wrappers = own.filter((each) => !taken.has(each));
  for (const item of plain(base).filter((each) => !found.has(each) && !each.list?.hasCommas)) {
    const match = item.list?.name === "attributes" ? undefined : findInside(item, wrappers);
    if (match && !taken.has(match)) found.set(item, match);
    if (match) taken.add(match);
  }
  const fits = (a: Piece, b: Piece): boolean => !taken.has(b) && isReworded(a, b);
  return new Map([...pairReplaced(base, own, found, fits), ...found]);
}

/** The list item that holds a piece: a new field does not come under its neighbour's condition. */
function itemAround(piece: Piece, { name, owner }: Lists): Piece | undefined {
  let item: Piece | undefined;
  for (let each: Piece | undefined = piece; each && each !== owner; each = each.parent) {
    if (each.list?.name === name && (!item || each.type === "JSXExpressionContainer")) item = each;
    if (name === "body" && each.parent === owner && !piece.key?.startsWith("test ")) item = each;
    if (each.type.includes("Function") && name === "children") break;
  }
  return item;
}

/** Items that the person left in order take the generated order, within each group they made. */
function reorder(
  draft: Draft,
  inBase: Piece[],
  inTheirs: Piece[],
  extent: (item: Piece) => Range,
): Pairs {
  const places: Pairs = new Map();
  for (const list of new Set(inBase.map((item) => item.list))) {
    const group = inBase.filter((item) => item.list === list);
    if (list?.hasCommas && list.items.some(({ type }) => type === "Comment")) continue;
    const own = group.toSorted((a, b) => a.start - b.start);
    const moved = movedBetween(group, own);
    const slots = own.filter((item) => !moved.includes(item));
    for (const [index, item] of inTheirs.filter((each) => slots.includes(each)).entries()) {
      const slot = slots[index];
      if (!slot || slot === item) continue;
      draft.replace(extent(slot), [extent(item)]);
      places.set(item, slot);
    }
  }
  return places;
}

/** Makes in the person's file the changes that turn the generated list `base` into `theirs`. */
export function mergeList(merging: Merging, lists: Lists): void {
  const { draft, fields } = merging;
  const { name, base, theirs, owner } = lists;
  const own = owner?.lists.get(name)?.items ?? [];
  const located = locate(merging, base, own);
  const generated = new Set(located.values());
  const handWritten = (item: Piece): Piece | undefined => {
    const subjects = [undefined, item, ...generated].map((each) => each?.field?.subject);
    if (item.field)
      return withKey(fields.mine, item).find(({ field }) => subjects.includes(field?.subject));
    const free = own.filter((each) => !generated.has(each));
    return free.find((each) =>
      name === "arguments"
        ? own.indexOf(each) === theirs.indexOf(item)
        : each.shape === item.shape || (item.key && each.key === item.key && name !== "children"),
    );
  };
  const kept = pairItems(base, theirs);
  const isRenamed = (a: Piece, b: Piece): boolean =>
    a.field
      ? a.field.component === b.field?.component &&
        located.has(a) &&
        !handWritten(b) &&
        withKey(fields.theirs, a).length === 0
      : !a.key && isReworded(a, b);
  const successors = new Map([...kept, ...pairReplaced(base, theirs, kept, isRenamed)]);

  // For each generated item, the item of the person's file that stands for it.
  const standing: Pairs = new Map();
  const disputed = new Set<Piece>();
  for (const item of base) {
    const [mine, next] = [located.get(item), successors.get(item)];
    if (!next) {
      if (mine) merging.remove(item, mine);
      continue;
    }
    if (mine && item.field && item.key !== next.key && mine.shape !== item.shape)
      draft.notes.push(`your edits to ${item.field.property} are now on ${next.field?.property}`);
    // What the person deleted stays so, unless it is code that the change may depend on.
    const mayGo =
      item.field || item.type === "Comment" || /^(test|member|attribute) /.test(item.key ?? "");
    if (!mine && !mayGo && item.frame !== next.frame) disputed.add(next);
    else if (mine || !item.field) merging.change(item, mine, next);
    const around = mine && itemAround(mine, lists);
    if (around) standing.set(next, around);
  }

  const itemsFor = (items: (Piece | undefined)[]): Piece[] => [
    ...new Set(items.flatMap((item) => (item && standing.get(item)) ?? [])),
  ];
  const extent = (item: Piece): Range => extentOf(item, draft.text, (each) => generated.has(each));
  const places = reorder(
    draft,
    itemsFor(base.map((item) => successors.get(item))),
    itemsFor(theirs),
    extent,
  );

  const known = new Set(successors.values());
  const arrivals = theirs.filter((item) => {
    if (known.has(item)) return disputed.has(item);
    const mine = handWritten(item);
    if (!mine) return true;
    merging.unite(mine, item);
    standing.set(item, itemAround(mine, lists) ?? mine);
    return false;
  });
  const homeless: Arrival[] = [];
  for (const item of arrivals) {
    const space = spaceBefore(merging.theirText, item.start);
    const arrival = { item, space, isDisputed: disputed.has(item) };
    const index = theirs.indexOf(item);
    const hasFields = (each: Piece): boolean => fieldsIn(each).length > 0;
    const previous = itemsFor(theirs.slice(0, index)).at(-1);
    const [next] = itemsFor(theirs.slice(index + 1));
    const leaving = base
      .flatMap((each) => located.get(each) ?? [])
      .find(({ list }) => list?.name === name);
    const placeOf = (each: Piece): Piece => places.get(each) ?? each;
    if (previous) insertAfter(draft, placeOf(previous), extent(placeOf(previous)), arrival);
    else if (next) insertBefore(draft, extent(placeOf(next)), arrival);
    else if (leaving && item.field) {
      const last = followersOf(leaving, draft.text).at(-1) ?? leaving;
      insertAfter(draft, last, last, arrival);
    }
    // Fields whose neighbours have all left the file belong wherever those went.
    else if (!hasFields(item) || !base.some(hasFields)) homeless.push(arrival);
  }
  if (owner && homeless.length > 0) insertInto(draft, owner, name, homeless);
}
