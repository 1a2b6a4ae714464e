import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { withRunningApp } from "../../launcher/load.js";
import { listSources } from "../../readers/files.js";
import {
  findScript,
  runScript,
  scriptName,
  unknownScript,
} from "../../runtime/commands/run-script.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { required } from "../prompts.js";

export const run: Action = async ({ args: [given, ...args], environment = "development" }) => {
  const app = openApp();
  const files = listSources(app.root, "scripts");
  const typed = await required(
    given,
    "the script",
    "run-script send-reminders",
    files.map(scriptName),
  );
  const asPath =
    statSync(typed, { throwIfNoEntry: false })?.isFile() &&
    relative(app.root, resolve(typed)).replaceAll("\\", "/");
  const file = findScript(files, typed) ?? asPath;
  if (!file) throw unknownScript(files, typed, `Create it: sangreal create-script ${typed}`);
  await withRunningApp(app, environment, [file], ({ modules: [load] }) =>
    runScript(file, load, args),
  );
};
