import pluralize from "pluralize";
import { RESERVED_MEMBERS } from "../../model/declarations.js";
import { pascalName, type ClassDraft } from "../../model/drafts/draft.js";
import { isReservedOnWindows } from "../../model/names.js";

export const camelName = (text: string): string =>
  pascalName(text).replace(/^./u, (first) => first.toLowerCase());
export const plural = (name: string): string => pluralize.plural(name);

/** Where most tables are named in the plural, their classes are not. */
export function classNamer(tables: string[]): (table: string) => string {
  const singular = (table: string): string =>
    pluralize.singular(pascalName(table)) || pascalName(table);
  const plurals = tables.filter((table) => singular(table) !== pascalName(table));
  const nameOf = plurals.length * 2 > tables.length ? singular : pascalName;
  return (table) => nameOf(table) + (isReservedOnWindows(nameOf(table)) ? "Record" : "");
}

/** A name that the class does not have yet, and that the runtime leaves free. */
export function freeName(draft: ClassDraft, wanted: string): string {
  const isTaken = (name: string): boolean =>
    name === "id" ||
    name === "then" ||
    RESERVED_MEMBERS.has(name) ||
    draft.fields.some((field) => field.name === name);
  let name = wanted;
  for (let count = 1; isTaken(name); count += 1) name = `${wanted}Value${count > 1 ? count : ""}`;
  return name;
}
