import { Refusal } from "../model/diagnostics.js";
import { suggest } from "../model/suggest.js";
import { CLASS_TEMPLATES, type Catalog, type Template } from "../render/catalog.js";

/** The owner of the templates that were copied into the app. */
export const TEMPLATES_OWNER = "_templates";

/** The name that an override for one class stands in for. */
export function generalName(name: string): string {
  return name.replace(new RegExp(`^${CLASS_TEMPLATES}/[^/]+/`), "");
}

/** The copy that would be in force if the app had none of its own. */
export function upstreamOf(catalog: Catalog, name: string): Template | undefined {
  const copies = [...catalog.copiesOf(name), ...catalog.copiesOf(generalName(name))];
  return copies.find(({ layer }) => layer.origin !== "local");
}

/** Templates by name, group or the end of a name: `scaffolding`, `views/form.tsx` and `form` all work. */
export function selectTemplates(catalog: Catalog, typed: string[]): string[] {
  // The cache is not part of the app, and its templates change with the runtime.
  const all = catalog.names().filter((name) => !name.startsWith("cache/"));
  if (typed.length === 0) return all;
  const selected = typed.flatMap((each) => {
    const wanted = each.replace(/^templates\/|\.hbs$|\/$/g, "");
    const starts = (name: string): boolean =>
      name === wanted || name.startsWith(`${wanted}/`) || name.startsWith(`${wanted}.`);
    const tails = (name: string): string[] =>
      name.split("/").map((_, index, parts) => parts.slice(index).join("/"));
    const found = [all.filter(starts), all.filter((name) => tails(name).some(starts))].find(
      ({ length }) => length > 0,
    );
    if (found) return found;
    const meant = suggest(
      wanted,
      all.flatMap((name) => [...tails(name), ...name.split(/[/.]/)]),
    );
    throw new Refusal(
      `there is no template "${each}"`,
      meant?.startsWith("Did") ? meant : "sangreal list-templates shows them all.",
    );
  });
  return [...new Set(selected)];
}
