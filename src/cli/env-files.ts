import { loadEnvFiles, namedEnvironment } from "../runtime/commands/env-files.js";
import { environmentNamed } from "./groups.js";

/** These do nothing with the app. The shell's commands each read the files for themselves. */
const OUTSIDE_THE_APP = ["create-app", "shell", "completion"];
const PACKAGING = ["package", "run-war"];

/** Loads the `.env` files of the environment in which a command will run. `typed` is the one on its line. */
export async function loadEnvFilesFor(
  root: string,
  command: string,
  typed?: string,
): Promise<void> {
  if (OUTSIDE_THE_APP.includes(command)) return;
  if (command === "test-app") return loadEnvFiles(root, "test");
  const named =
    (typed ?? (await namedEnvironment(root))) || (PACKAGING.includes(command) ? "prod" : "dev");
  await loadEnvFiles(root, environmentNamed(named));
}
