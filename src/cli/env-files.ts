import { parseArgs } from "node:util";
import { loadEnvFiles, namedEnvironment } from "../runtime/commands/env-files.js";
import { ENVIRONMENTS } from "./groups.js";

/** These do nothing with the app. The shell's commands each read the files for themselves. */
const OUTSIDE_THE_APP = ["create-app", "shell", "help", "completion", "__complete"];
const PACKAGING = ["package", "war", "run-war"];

/** Loads the `.env` files of the environment in which a command line will run. */
export async function loadEnvFilesFor(root: string, line: string[]): Promise<void> {
  const prefix = Object.hasOwn(ENVIRONMENTS, line[0] ?? "") ? line[0] : undefined;
  const { values, positionals } = parseArgs({
    args: line.slice(prefix ? 1 : 0),
    options: { env: { type: "string" }, help: { type: "boolean", short: "h" } },
    strict: false,
  });
  const [command] = positionals;
  if (!command || values.help || OUTSIDE_THE_APP.includes(command)) return;
  if (command === "test-app") return loadEnvFiles(root, "test");
  const typed = prefix ?? (typeof values.env === "string" ? values.env : undefined);
  const named =
    (typed ?? (await namedEnvironment(root))) || (PACKAGING.includes(command) ? "prod" : "dev");
  await loadEnvFiles(root, new Map(Object.entries(ENVIRONMENTS)).get(named) ?? named);
}
