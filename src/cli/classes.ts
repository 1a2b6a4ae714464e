import { UserError } from "../model/diagnostics.js";
import { className } from "../model/names.js";
import { suggest } from "../model/suggest.js";
import type { DomainClass, Model } from "../model/types.js";
import { listClasses } from "../readers/typescript/domain.js";
import { findAppRoot } from "../workspace/app.js";

/** A class by its name as a person might type it: `Race`, `race`, `book-item`, `com.acme.Race`, or its file. */
export function findClass({ classes }: Model, typed: string): DomainClass {
  const name = className(
    typed
      .replace(/\.ts$/, "")
      .split(/[./\\]/)
      .at(-1) ?? "",
  );
  const found = classes.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  const root = findAppRoot();
  const plain = root && listClasses(root).find((each) => each.name === name);
  if (plain) {
    const example = `Write: export class ${name} extends Domain, with import { Domain } from "sangreal".`;
    throw new UserError([
      { location: { file: plain.file }, message: `${name} does not extend Domain`, hint: example },
    ]);
  }
  const hint = suggest(
    name,
    classes.map((each) => each.name),
  );
  throw new UserError(
    `there is no domain class ${typed}`,
    hint ?? `Create it: sangreal create-domain-class ${name} name:string`,
  );
}

/** cmd.exe passes single quotes on to the command. */
function unquoted(typed: string): string {
  return typed.replace(/^'|'$/g, "");
}

/** An unquoted `*` reaches the command as the names in the current folder. */
export function restoreStar(typed: string[], entries: string[]): string[] {
  const args = typed.map(unquoted);
  const visible = entries.filter((name) => !name.startsWith("."));
  const isExpanded = visible.length > 0 && visible.every((name) => args.includes(name));
  return isExpanded ? ["*", ...args.filter((name) => !visible.includes(name))] : args;
}

/** The named classes; `*` and `com.acme.*` stand for those that are not abstract. */
export function selectClasses(model: Model, names: string[]): DomainClass[] {
  const selected = names.map(unquoted).flatMap((typed) => {
    if (!/(^|\.)\*$/.test(typed)) return findClass(model, typed);
    const folder = typed === "*" ? "" : `app/domain/${typed.slice(0, -1).replaceAll(".", "/")}`;
    const found = model.classes.filter(
      ({ abstract, location }) => !abstract && location.file.startsWith(folder),
    );
    if (found.length === 0 && folder)
      throw new UserError(`there are no domain classes in ${folder}`);
    return found;
  });
  return [...new Set(selected)];
}
