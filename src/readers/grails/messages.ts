import { getProperties } from "properties-file";
import { escapeKey, escapeValue } from "properties-file/escape";
import { allFields, type ClassDraft } from "../../model/drafts/draft.js";
import { propertyName } from "../../model/names.js";
import { origins } from "./fields.js";
import type { Project } from "./project.js";

/** What every Grails application starts with. Sangreal has its own wording for these. */
const STOCK =
  /^(default\.(.*\.message|date\.format|number\.format|boolean\.\w+|paginate\.\w+|optimistic\.locking\.failure|(button\.)?\w+(\.\w+)?\.label)|typeMismatch\.java\..*)$/;

/** Java prints `'{0}'` as `{0}`, where we would fill it in between the apostrophes. */
export function withJavaQuoting(pattern: string): string {
  return pattern.replace(/''|'(\{\d[^']*)'/g, (written, quoted?: string) =>
    quoted ? quoted.replace(/\{+/g, "'$&'") : written,
  );
}

/** The project's own messages, by the name of their file, with each class's keys under its new name. */
export function readMessages(
  project: Project,
  classes: ClassDraft[],
): Map<string, Map<string, string>> {
  const bundles = new Map<string, Map<string, string>>();
  for (const file of project.files) {
    const name =
      /(?:^|\/)grails-app\/i18n\/(messages(?:_[a-z]{2,3}(?:_[A-Z]{2})?)?\.properties)$/.exec(
        file,
      )?.[1];
    if (!name) continue;
    const entries = Object.entries(project.attempt(file, getProperties) ?? {});
    for (const [key, text] of entries.filter(([each]) => !STOCK.test(each))) {
      const keys = classes.flatMap((draft) => {
        const { name: className, importedFrom } = draft;
        const prefix = [importedFrom, propertyName(importedFrom.replace(/.*\./, ""))].find((each) =>
          key.startsWith(`${each}.`),
        );
        if (!prefix) return [];
        const [property, ...rest] = key.slice(prefix.length + 1).split(".");
        const field = allFields(draft).find((each) => origins.get(each)?.groovyName === property);
        return [propertyName(className), field?.name ?? property, ...rest].join(".");
      });
      const bundle = bundles.get(name) ?? new Map<string, string>();
      for (const each of keys.length > 0 ? keys : [key])
        bundles.set(name, bundle.set(each, withJavaQuoting(text)));
    }
  }
  return bundles;
}

/** A bundle's text with the messages that it lacks. Also gives the keys for which it has other words. */
export function withMessages(
  text: string,
  messages: Map<string, string>,
): { text: string; clashes: string[] } {
  const present = new Map(Object.entries(getProperties(text)));
  const lines = [...messages]
    .filter(([key]) => !present.has(key))
    .map(([key, value]) => `${escapeKey(key)}=${escapeValue(value)}\n`);
  const clashes = [...messages]
    .filter(([key, value]) => (present.get(key) ?? value) !== value)
    .map(([key]) => key);
  return {
    text: lines.length > 0 ? `${text.replace(/\n*$/, text && "\n\n")}${lines.join("")}` : text,
    clashes,
  };
}
