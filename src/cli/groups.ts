import { findAppRoot } from "../workspace/app.js";
import type { CommandGroups } from "./command.js";

export const ENVIRONMENTS: Record<string, string> = {
  dev: "development",
  test: "test",
  prod: "production",
};

/** An environment's full name, from that or its short one. */
export function environmentNamed(name: string): string {
  return new Map(Object.entries(ENVIRONMENTS)).get(name) ?? name;
}

/** The built-in commands, and inside an app its own and its plugins'. */
export async function commandGroups(
  catalog: CommandGroups,
  wanted?: string,
): Promise<CommandGroups> {
  const isBuiltIn = Object.values(catalog)
    .flat()
    .some(({ name, aliases = [] }) => [name, ...aliases].includes(wanted ?? ""));
  const root = isBuiltIn ? undefined : findAppRoot();
  const own = root ? (await import("./own-generators.js")).ownCommands(catalog, root) : [];
  return { ...catalog, "This app's generators:": own };
}
