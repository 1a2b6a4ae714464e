import { importsIn, leadingImports, rewriteImports, usedNames } from "../../render/imports.js";
import type { Merged } from "../merge/index.js";
import { parseScript } from "../merge/properties.js";
import { clashOf } from "../team/outcome.js";
import { fieldsIn, removalOf, spliced, type Field, type Splice } from "./elements.js";

/** What was generated for a view and what would be now, with imports as the component needs them. */
export interface ViewChange {
  base: string;
  next: string;
  /** The fields that the view itself holds. Their namesakes in a component are something else. */
  inView: Set<string>;
  /** The fields that have a place already. */
  settled: Set<string>;
}

/** Carries a change of a view's fields into a component that holds some of them. */
export function changeComponent(text: string, { base, next, inView, settled }: ViewChange): Merged {
  const byKey = (source: string): Map<string, Field> =>
    new Map(fieldsIn(source).map((field) => [field.key, field]));
  const [own, before, after] = [byKey(text), byKey(base), byKey(next)];
  for (const key of inView) own.delete(key);
  const splices: Splice[] = [];
  const disputed: Splice[] = [];
  for (const field of own.values()) {
    const [old, now] = [before.get(field.key), after.get(field.key)];
    if (!old) continue;
    const { openingElement, closingElement } = field.node;
    if (!now) {
      const isEdited = shapeOf(text, field) !== shapeOf(base, old);
      (isEdited ? disputed : splices).push(removalOf(text, field));
    } else if (now.tag !== old.tag && now.tag !== field.tag) {
      for (const { name } of closingElement ? [openingElement, closingElement] : [openingElement])
        (field.tag === old.tag ? splices : disputed).push({ ...name, text: now.tag });
    }
  }
  for (const field of after.values()) {
    if (before.has(field.key) || settled.has(field.key) || !field.parent) continue;
    const siblings = [...after.values()].filter(({ parent }) => parent === field.parent);
    const index = siblings.indexOf(field);
    const previous = siblings.slice(0, index).findLast(({ key }) => settled.has(key));
    const following = siblings.slice(index).find(({ key }) => settled.has(key));
    // Where a rename has taken the only neighbour, the new field takes its place.
    const replaced = [...own.values()].find(({ key }) => before.has(key) && !after.has(key));
    const neighbour = previous ?? following;
    const anchor = neighbour ? own.get(neighbour.key) : replaced;
    if (!anchor?.parent || !anchor.subject || !field.subject) continue;
    const element = next
      .slice(field.node.start, field.node.end)
      .replaceAll(next.slice(field.subject.start, field.subject.end), () =>
        text.slice(anchor.subject?.start, anchor.subject?.end),
      );
    const lead = text.slice(0, anchor.node.start);
    const gap = lead.slice(lead.trimEnd().length);
    const at = previous ? anchor.node.end : lead.length - gap.length;
    splices.push({ start: at, end: at, text: gap + element });
  }
  if (splices.length + disputed.length === 0) return text;
  const finish = (wanted: Splice[]): string => withImports(spliced(text, wanted), text, next);
  return clashOf(finish(splices), finish([...splices, ...disputed]));
}

/** An element apart from its layout and the names of its records. */
function shapeOf(text: string, { node }: Field): string {
  return text.slice(node.start, node.end).replace(/\b(?:record|of)=\{[^}]*\}|\s/g, "");
}

function withImports(text: string, original: string, view: string): string {
  const [source, earlier, generated] = [text, original, view].map((each) =>
    parseScript("view.tsx", each),
  );
  if (!source || !earlier || !generated) return text;
  const [used, usedBefore] = [usedNames(source), usedNames(earlier)];
  const offered = leadingImports(generated).flatMap(importsIn);
  return rewriteImports(
    source,
    ({ local }) => usedBefore.has(local) && !used.has(local),
    offered.filter(({ local }) => used.has(local) && !usedBefore.has(local)),
    offered,
  );
}
