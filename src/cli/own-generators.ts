import { readdirSync, existsSync } from "node:fs";
import { join } from "node:path";
import { readText } from "../readers/text.js";
import { installedPackage } from "../workspace/app.js";
import { openApp } from "../workspace/settings.js";
import { CHECK, WRITES, type CommandGroups, type CommandSpec } from "./command.js";
import type { OwnGenerator } from "./commands/own-generator.js";

export const GENERATORS_FOLDER = "generators";

export function isBuiltInCommand(catalog: CommandGroups, name: string): boolean {
  const names = Object.values(catalog)
    .flat()
    .flatMap((spec) => [spec.name, ...(spec.aliases ?? [])]);
  return [...names, "help", "dev", "test", "prod"].includes(name);
}

/** The generators of an app or a plugin. Help takes its line from a file's first doc comment, without running it. */
export function generatorsIn(catalog: CommandGroups, folder: string, prefix = ""): OwnGenerator[] {
  const home = join(folder, GENERATORS_FOLDER);
  return (existsSync(home) ? readdirSync(home).sort() : []).flatMap((file) => {
    const name = /^([a-z][a-z\d-]*)\.m?[jt]s$/.exec(file)?.[1];
    if (!name || isBuiltInCommand(catalog, name)) return [];
    const comment = /\/\*\*[\s*]*(.*?)\.?\s*(?:\*\/|\n)/.exec(readText(home, file))?.[1];
    const shownAs = `${prefix}${GENERATORS_FOLDER}/${file}`;
    const summary =
      comment?.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase()) || `run ${shownAs}`;
    return [{ name, file: join(home, file), shownAs, summary }];
  });
}

/** The app's own win over a plugin's, and a later plugin's over an earlier one's. */
export function ownCommands(catalog: CommandGroups, root: string): CommandSpec[] {
  const fromPlugins = openApp(root).settings.plugins.flatMap((name) => {
    const folder = installedPackage(root, name);
    return folder ? generatorsIn(catalog, folder, `${name}/`) : [];
  });
  const generators = new Map(
    [...fromPlugins, ...generatorsIn(catalog, root)].map((each) => [each.name, each]),
  );
  return [...generators.values()].map((generator) => ({
    name: generator.name,
    arguments: "[args...]",
    summary: generator.summary,
    options: [...WRITES, CHECK],
    examples: [`${generator.name} --dry-run`],
    load: async () => ({ run: (await import("./commands/own-generator.js")).actionFor(generator) }),
  }));
}
