import type { SourceFile } from "../../readers/typescript/source-file.js";
import { Draft } from "./draft.js";
import { mergeHeader } from "./header.js";
import { isClash, mergeLines } from "./lines.js";
import { mergeList, type Merging } from "./lists.js";
import { findInside, isVersionOf, slotIn } from "./matching.js";
import { followersOf, removeItem } from "./placing.js";
import { descendantsOf, fieldsIn, treeOf, type Piece } from "./tree.js";

export type Sources = Record<"base" | "mine" | "theirs", SourceFile>;

const isCollection = ({ type }: Piece): boolean => /^(Object|Array)Expression$/.test(type);
const itemsOf = (piece: Piece | undefined, name: string): Piece[] =>
  piece?.lists.get(name)?.items ?? [];

class SyntaxMerge implements Merging {
  constructor(
    readonly draft: Draft,
    readonly theirText: string,
    readonly fields: Merging["fields"],
  ) {}

  change(base: Piece, found: Piece | undefined, theirs: Piece): void {
    if (base.shape === theirs.shape || found?.shape === theirs.shape) return;
    const isOnlyFields = base.frame === theirs.frame;
    if (!found) return this.changeParts(base, undefined, theirs);
    const mine =
      isVersionOf(base, found) || found.list ? found : this.unwrapped(base, found, theirs);
    const hasFields = fieldsIn(base).length + fieldsIn(theirs).length > 0;
    const isSameKind = base.label === theirs.label;
    if (mine.shape === base.shape && !(hasFields && isSameKind) && mine.type !== "Program")
      return this.draft.replace(mine, [this.fitted(theirs)]);
    if (base.key !== theirs.key && this.wrap(base, mine, theirs)) return;
    const hasParts = [...base.slots].every(
      ([name, part]) => mine.slots.has(name) || part.shape === theirs.slots.get(name)?.shape,
    );
    const isLeaf = base.slots.size + base.lists.size === 0;
    if (isSameKind && mine.type === base.type && hasParts && !isLeaf)
      return this.changeParts(base, mine, theirs);
    if (isOnlyFields) return this.changeParts(base, undefined, theirs);
    if (this.changeOptions(base, mine, theirs) || this.wrap(base, mine, theirs)) return;
    const lines = ({ text }: Piece): string[] => text.split("\n");
    const regions = mergeLines(lines(base), lines(mine), lines(theirs));
    const isDisputed = hasFields || regions.some(isClash);
    const merged = regions.flatMap((region) => (isClash(region) ? region.theirs : region));
    this.draft.replace(mine, [hasFields ? theirs.text : merged.join("\n")], isDisputed);
  }

  remove(base: Piece, mine: Piece): void {
    const isEdited = base.shape !== mine.shape;
    // The person's own options, and what they added to an `include`, outlive the generated ones.
    const isInclude = base.key === "member include";
    const [before, own] = [base, mine].map((each) => (isInclude ? each.slots.get("value0") : each));
    const isOptions = isInclude || base.list?.name === "arguments";
    if (isEdited && isOptions && before && own?.type === before.type && isCollection(own))
      return this.changeLists(before, own, undefined);
    removeItem(this.draft, mine, isEdited);
    if (base.field && followersOf(mine, this.draft.text).length > 0)
      this.draft.notes.push(`${base.field.property} is gone, but your hint for it is still there`);
  }

  /** Both sides added the same thing. A field, test or value that the person wrote stays theirs. */
  unite(mine: Piece, theirs: Piece): void {
    if (mine.shape === theirs.shape || mine.field || mine.key?.startsWith("test ")) return;
    const [own = mine, generated = theirs] = [mine, theirs].map((each) =>
      each.type === "Property" ? each.slots.get("value0") : each,
    );
    if (isCollection(own) && own.type === generated.type)
      this.changeLists(undefined, own, generated);
    else if (mine.type !== "Property" || mine.key === "member include")
      this.draft.replace(mine, [theirs.text], true);
  }

  private unwrapped(base: Piece, mine: Piece, theirs: Piece): Piece {
    const isLeaf = base.slots.size + base.lists.size === 0;
    if (isLeaf || (isCollection(mine) && mine.type === theirs.type)) return mine;
    return findInside(base, [mine]) ?? mine;
  }

  /** Brackets are not part of a piece, so one that may need them brings its own. */
  private fitted({ type, text, start, end, list }: Piece): string {
    const isBracketed =
      /\(\s*$/.test(this.theirText.slice(0, start)) && /^\s*\)/.test(this.theirText.slice(end));
    return isBracketed && !list && /\s/.test(text) && type.endsWith("Expression")
      ? `(${text})`
      : text;
  }

  private changeParts(base: Piece, mine: Piece | undefined, theirs: Piece): void {
    for (const [name, part] of base.slots) {
      const [own, next] = [mine && slotIn(mine, name, part), theirs.slots.get(name)];
      if (!next) continue;
      this.change(part, own, next);
      if (name === "name0" && mine?.closing && part.text !== next.text && own?.text !== next.text)
        this.draft.replace(mine.closing, [next.text], own?.text !== part.text);
    }
    this.changeLists(base, mine, theirs);
  }

  private changeLists(
    base: Piece | undefined,
    owner: Piece | undefined,
    theirs: Piece | undefined,
  ): void {
    for (const name of (base ?? theirs)?.lists.keys() ?? [])
      mergeList(this, { name, owner, base: itemsOf(base, name), theirs: itemsOf(theirs, name) });
  }

  /** `query` and `{ ...query, include }` are versions of one object. */
  private changeOptions(base: Piece, mine: Piece, theirs: Piece): boolean {
    const spreadOf = (object: Piece, value: Piece): Piece[] =>
      itemsOf(object, "properties").filter(
        (each) => each.slots.get("argument0")?.shape === value.shape,
      );
    const name = "properties";
    if (spreadOf(mine, base).length > 0 && spreadOf(theirs, base).length > 0)
      this.changeLists(undefined, mine, theirs);
    else if (spreadOf(mine, theirs).length > 0 && spreadOf(base, theirs).length > 0)
      mergeList(this, {
        name,
        owner: mine,
        base: itemsOf(base, name),
        theirs: spreadOf(base, theirs),
      });
    else return false;
    return true;
  }

  /** The generator has put something around an element that the person edited. */
  private wrap(base: Piece, mine: Piece, theirs: Piece): boolean {
    const inner = descendantsOf(theirs).find(({ shape }) => shape === base.shape);
    if (!inner || base.type !== "JSXElement" || mine.type !== base.type) return false;
    const before = this.theirText.slice(theirs.start, inner.start);
    this.draft.replace(mine, [before, mine, this.theirText.slice(inner.end, theirs.end)]);
    return true;
  }
}

/** Works out what the generator changed, and makes those changes in the person's text. */
export function mergeSyntax(sources: Sources): Draft {
  const [base, mine, theirs] = [treeOf(sources.base), treeOf(sources.mine), treeOf(sources.theirs)];
  const draft = new Draft(sources.mine.text);
  const fields = { base: fieldsIn(base), mine: fieldsIn(mine), theirs: fieldsIn(theirs) };
  new SyntaxMerge(draft, sources.theirs.text, fields).change(base, mine, theirs);
  mergeHeader(draft, sources.base, sources.mine, sources.theirs);
  return draft;
}
