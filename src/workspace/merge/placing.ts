import type { Draft } from "./draft.js";
import { fieldsIn, type Piece, type Range } from "./tree.js";

// Where things go in the person's text: separators, and what belongs to an item.

const HINT = /^<(p|small|span|\w*(Hint|Help)\w*)[\s>]|^<\w+[^>]*class(Name)?="[^"]*(hint|help)/;

const isComment = ({ type, text }: Piece): boolean =>
  type === "Comment" || /^\{\s*\/[*/]/.test(text);

export function spaceBefore(text: string, at: number): string {
  return text.slice(text.slice(0, at).trimEnd().length, at);
}

const commaAfter = (text: string, at: number): number =>
  /^\s*,/.exec(text.slice(at))?.[0].length ?? 0;

/** The hints under a field, and the comment that ends an item's line. */
export function followersOf(item: Piece, text: string): Piece[] {
  const siblings = item.list?.items ?? [];
  const after = siblings.slice(siblings.indexOf(item) + 1);
  const belongs = (each: Piece): boolean =>
    isComment(each)
      ? !spaceBefore(text, each.start).includes("\n")
      : fieldsIn(item).length > 0 && HINT.test(each.text) && fieldsIn(each).length === 0;
  const end = after.findIndex((each) => !belongs(each));
  return end < 0 ? after : after.slice(0, end);
}

/** An item with the person's comments above it and hints below. */
export function extentOf(item: Piece, text: string, isGenerated: (piece: Piece) => boolean): Range {
  const siblings = item.list?.items ?? [];
  let { start } = item;
  for (const each of siblings.slice(0, siblings.indexOf(item)).reverse()) {
    if (!isComment(each) || isGenerated(each) || !spaceBefore(text, each.start).includes("\n"))
      break;
    start = each.start;
  }
  const own = followersOf(item, text).filter((each) => !isGenerated(each));
  return { start, end: (own.at(-1) ?? item).end };
}

export function removeItem(draft: Draft, item: Piece, isDisputed: boolean): void {
  if (!item.list) return draft.replace(item, ["null"], true);
  const end = item.end + (item.list.hasCommas ? commaAfter(draft.text, item.end) : 0);
  const space = spaceBefore(draft.text, item.start);
  // The line break stays if more follows on the line, or it would join a comment above.
  const isAlone = /^[ \t]*\n/.test(draft.text.slice(end)) || !space.includes("\n");
  draft.replace({ start: item.start - (isAlone ? space.length : 0), end }, [], isDisputed);
}

/** A generated item, and the white space that the generator put before it. */
export interface Arrival {
  item: Piece;
  space: string;
  isDisputed: boolean;
}

function written({ item, space }: Arrival, draft: Draft, beside: Range): [string, string] {
  const line = draft.text.slice(draft.text.lastIndexOf("\n", beside.start) + 1);
  const indent = /^[ \t]*/.exec(line)?.[0] ?? "";
  const gap = space.includes("\n") ? space.replace(/[ \t]*$/, indent) : space;
  return [gap || (item.list?.name === "children" ? "" : " "), item.text];
}

const commaFor = ({ list, type }: Piece): string =>
  list?.hasCommas && type !== "Comment" ? "," : "";
const lineEndFor = ({ text }: Piece): string => (text.startsWith("//") ? "\n" : "");

export function insertAfter(draft: Draft, anchor: Piece, place: Range, arrival: Arrival): void {
  const { item, isDisputed } = arrival;
  const [space, text] = written(arrival, draft, place);
  const rest = draft.text.slice(place.end);
  const endsInComment = place.end > anchor.end || anchor.type === "Comment";
  const comma = commaFor(anchor) && !endsInComment ? commaAfter(draft.text, place.end) : 0;
  const gap = endsInComment && !space.includes("\n") ? "\n" : space;
  const lineEnd = /^,?\n/.test(rest) ? "" : lineEndFor(item);
  const needsComma = commaFor(anchor) && !endsInComment && comma === 0;
  const added = needsComma ? commaFor(item) + gap + text : gap + text + commaFor(item);
  draft.insert(place.end + comma, added + lineEnd, isDisputed);
}

export function insertBefore(draft: Draft, place: Range, arrival: Arrival): void {
  const { item, isDisputed } = arrival;
  const [space, text] = written(arrival, draft, place);
  const gap = space.includes("\n") ? space : lineEndFor(item) || space;
  draft.insert(place.start, text + commaFor(item) + gap, isDisputed);
}

/** Puts items into a list that has no generated item left to go beside. */
export function insertInto(draft: Draft, owner: Piece, name: string, arrivals: Arrival[]): void {
  const isDisputed = arrivals.some((each) => each.isDisputed);
  const items = owner.lists.get(name)?.items ?? [];
  const last = items.findLast(({ type }) => type !== "Comment");
  const text = arrivals
    .map(
      (each) => written(each, draft, owner).join("") + commaFor(each.item) + lineEndFor(each.item),
    )
    .join("");
  const tag = owner.slots.get("name0");
  if (last?.list?.hasCommas && commaAfter(draft.text, last.end) === 0)
    draft.insert(last.end, `,${text.replace(/,$/, "")}`, isDisputed);
  else if (last) draft.insert(last.end + commaAfter(draft.text, last.end), text, isDisputed);
  else if (tag && name === "attributes") draft.insert(tag.end, text, isDisputed);
  else if (tag && !owner.closing)
    draft.replace(
      { start: owner.end - 2, end: owner.end },
      [`>${text}\n</${tag.text}>`],
      isDisputed,
    );
  else if (name === "children")
    draft.insert(owner.start + owner.text.lastIndexOf("</"), `${text}\n`, isDisputed);
  else draft.insert(owner.end - Number(owner.type !== "Program"), text, isDisputed);
}
