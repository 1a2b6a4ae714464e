import { statSync } from "node:fs";
import { relative, resolve } from "node:path";
import { withRunningApp } from "../../launcher/load.js";
import { messageOf, UserError } from "../../model/diagnostics.js";
import { hyphenatedName } from "../../model/names.js";
import { suggest } from "../../model/suggest.js";
import { listSources } from "../../readers/files.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { required } from "../prompts.js";

export const run: Action = async ({ args: [given, ...args], environment = "development" }) => {
  const app = openApp();
  const scripts = new Map(
    listSources(app.root, "scripts").map((file) => [file.replace(/^scripts\/|\.tsx?$/g, ""), file]),
  );
  const typed = await required(given, "the script", "run-script send-reminders", [
    ...scripts.keys(),
  ]);
  const asPath =
    statSync(typed, { throwIfNoEntry: false })?.isFile() &&
    relative(app.root, resolve(typed)).replaceAll("\\", "/");
  const file = scripts.get(typed) ?? scripts.get(hyphenatedName(typed)) ?? asPath;
  if (!file)
    throw new UserError(
      `there is no script ${typed}`,
      suggest(typed, scripts.keys()) ?? `Create it: sangreal create-script ${typed}`,
    );

  await withRunningApp(app, environment, [file], async ({ modules: [load] }) => {
    try {
      const { default: main } = (await load?.()) ?? {};
      const result: unknown = typeof main === "function" ? await main(args) : undefined;
      if (result !== undefined) console.log(result);
    } catch (error) {
      const [, line, column] =
        /^:(\d+):(\d+)/.exec((error as Error).stack?.replaceAll("\\", "/").split(file)[1] ?? "") ??
        [];
      const location = { file, ...(line && { line: Number(line), column: Number(column) }) };
      throw Object.assign(new UserError([{ location, message: messageOf(error) }]), {
        cause: error,
      });
    }
  });
};
