import { distance } from "fastest-levenshtein";
import { closest } from "../model/suggest.js";
import { CLASS_TEMPLATES, type Catalog } from "./catalog.js";

/** Further apart than this, a name is taken for one of the person's own. */
const MAX_SLIP = 2;
/** Partials in these folders are named for a type or a field, and need no original. */
const CHOSEN_BY_FIELD = /^partials\/(input|cell|detail)\/$/;

const stemOf = (name: string): string => name.replace(/(?<=.)\..*/, "");

function intended(typed: string, known: string[]): string | undefined {
  if (known.includes(typed)) return typed;
  const stem = closest(stemOf(typed), known.map(stemOf));
  if (!stem || distance(stem.toLowerCase(), stemOf(typed).toLowerCase()) > MAX_SLIP)
    return undefined;
  // Another kind of file, such as `show.css`, may well be meant to stand beside `show.tsx`.
  const isOtherKind = typed.includes(".") && !/\.[jt]sx?$/.test(typed);
  return known.find(
    (each) =>
      stemOf(each) === stem && (!isOtherKind || each === typed.replace(stemOf(typed), stem)),
  );
}

/** Mends a name folder by folder, as far as it follows the originals. */
function corrected(name: string, originals: string[]): string {
  const [first = "", className, ...inner] = name.split("/");
  if (inner.length > 0 && intended(first, [CLASS_TEMPLATES]))
    return `${CLASS_TEMPLATES}/${className}/${corrected(inner.join("/"), originals)}`;
  if (originals.includes(name)) return name;
  let mended = "";
  for (const part of name.split(/(?<=\/)/)) {
    const siblings = originals
      .filter((each) => each.startsWith(mended) && !CHOSEN_BY_FIELD.test(mended))
      .map((each) => each.slice(mended.length).replace(/\/.*/, "/"))
      .filter((each) => each.endsWith("/") === part.endsWith("/"));
    mended += intended(part, siblings) ?? part;
  }
  if (mended !== name) return mended;
  // The first folder may be left out, as in `views/form.tsx`.
  const inGroup = ["scaffolding", "partials"].find((group) =>
    originals.some((each) => stemOf(each) === stemOf(`${group}/${name}`)),
  );
  return inGroup ? corrected(`${inGroup}/${name}`, originals) : name;
}

/** The name that one of the app's templates was probably meant to have, if it misses an original. */
export function nearMiss(catalog: Catalog, name: string): string | undefined {
  const copies = catalog.names().flatMap((each) => catalog.copiesOf(each));
  const originals = copies.filter(({ layer }) => layer.origin !== "local").map((each) => each.name);
  const meant = corrected(name, originals);
  if (meant === name) return undefined;
  const hasDestination = /^\{\{!--\s*to:/.test(catalog.find(name)?.text() ?? "");
  if (hasDestination && name.includes("scaffolding/")) return undefined;
  const partial = /(?:^|\/)partials\/([^/]+)/.exec(name)?.[1];
  const called = copies
    .filter(({ layer }) => layer.origin === "local")
    .flatMap((each) =>
      [...each.text().matchAll(/\{\{~?>\s*([\w-]+)/g)].map(([, called]) => called),
    );
  return partial && called.includes(partial) ? undefined : meant;
}
