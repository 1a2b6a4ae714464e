import { findAppRoot } from "../workspace/app.js";
import type { CommandGroups } from "./command.js";
import { commandGroups, ENVIRONMENTS } from "./groups.js";

async function classNames(): Promise<string[]> {
  const root = findAppRoot();
  const classes = root ? (await import("../readers/typescript/domain.js")).listClasses(root) : [];
  return classes.filter(({ isDomain }) => isDomain).map(({ name }) => name);
}

/** What the last of the words, which may be empty, could become. `more` are commands that only the caller has. */
export async function completions(
  catalog: CommandGroups,
  line: string[],
  more: string[] = [],
): Promise<string[]> {
  const hasPrefix = line.length > 1 && Object.hasOwn(ENVIRONMENTS, line[0] ?? "");
  const words = line.slice(Number(hasPrefix));
  const [current = "", previous] = words.toReversed();
  const specs = Object.values(await commandGroups(catalog)).flat();
  const spec = specs.find(({ name, aliases = [] }) => [name, ...aliases].includes(words[0] ?? ""));
  const [flags = "", , { choices } = {}] =
    spec?.options?.find(([each]) => each.startsWith(`${previous} <`)) ?? [];

  let offered: string[] = [];
  if (words.length <= 1 || words[0] === "help") {
    offered = [
      "help",
      ...more,
      ...(hasPrefix ? [] : Object.keys(ENVIRONMENTS)),
      ...specs.map(({ name }) => name),
    ];
  } else if (flags) offered = choices ?? (flags.endsWith("<class>") ? await classNames() : []);
  else if (current.startsWith("-"))
    offered = ["--help", ...(spec?.options ?? []).map(([each]) => each.replace(/ .*/, ""))];
  else if (spec?.name === "completion") offered = ["bash", "fish", "zsh"];
  else if (/^(generate-|add-property|describe|destroy|test-app)/.test(spec?.name ?? ""))
    offered = await classNames();
  return offered.filter((each) => each.startsWith(current)).sort();
}

/** For the completion scripts, which must never see an error. */
export async function printCompletions(catalog: CommandGroups, line: string[]): Promise<number> {
  for (const each of await completions(catalog, line).catch(() => [])) console.log(each);
  return 0;
}
