import { UserError } from "../model/diagnostics.js";
import { flatten } from "../model/members.js";
import { closest, suggest } from "../model/suggest.js";
import type { Model } from "../model/types.js";
import { NAMED_TYPES } from "../model/value-types/index.js";
import { CLASS_TEMPLATES, type Catalog, type Template } from "../render/catalog.js";
import { nearMiss } from "../render/near-miss.js";

/** The owner of the templates that were copied into the app. */
export const TEMPLATES_OWNER = "_templates";

const FIELD_TYPES = [
  ...NAMED_TYPES,
  ..."enum enum[] string[] reference hasOne collection embedded".split(" "),
];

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
    throw new UserError(
      `there is no template "${each}"`,
      meant?.startsWith("Did") ? meant : "sangreal list-templates shows them all.",
    );
  });
  return [...new Set(selected)];
}

/** Warnings about the app's overrides whose names just miss a template, a class, a type or a field. */
export function misnamedOverrides(catalog: Catalog, { classes }: Model): string[] {
  const local = catalog.names().flatMap((name) => {
    const [inForce] = catalog.copiesOf(name);
    return inForce?.layer.origin === "local" ? inForce : [];
  });
  if (local.length === 0) return [];
  const classNames = classes.map(({ name }) => name);
  const members = classes.flatMap((each) => [...each.members, ...flatten(each.members)]);
  const choices = ["default", ...FIELD_TYPES, ...members.map(({ path }) => `fields/${path}`)];
  return local.flatMap(({ name, file }) => {
    const owner = name === generalName(name) ? undefined : name.split("/")[1];
    if (owner && !classNames.includes(owner))
      return `${file} is not used: there is no class ${owner}. ${suggest(owner, classNames) ?? ""}`;
    const near = nearMiss(catalog, name);
    if (near) return `${file} overrides nothing. Did you mean templates/${near}.hbs?`;
    const choice = /^partials\/(?:input|cell|detail)\/(.+)/.exec(generalName(name))?.[1];
    const meant = choice && !choices.includes(choice) && closest(choice, choices);
    return meant ? `${file} is not used. Did you mean ${meant}.hbs?` : [];
  });
}
