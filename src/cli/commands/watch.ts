import { readdirSync } from "node:fs";
import { watchSources } from "../../launcher/source-watcher.js";
import { UsageError, UserError } from "../../model/diagnostics.js";
import { openApp } from "../../workspace/settings.js";
import { restoreStar } from "../classes.js";
import type { Action } from "../command.js";
import type { GenerateOptions } from "../generation.js";
import { Regenerator } from "../regenerator.js";
import { reportError } from "../reporter.js";
import { stopRequest } from "../stop-request.js";

export const run: Action<GenerateOptions> = async ({ args, options }) => {
  const { dryRun, check, force, conflict, exclude } = options;
  if (dryRun || check || force || conflict)
    throw new UsageError(
      "--watch cannot be combined with --dry-run, --check, --force or --conflict",
      "Run that once by itself, even while another terminal watches.",
    );
  const { root } = openApp();
  const names = args.length > 0 ? restoreStar(args, readdirSync(".")) : ["*"];
  const regenerator = new Regenerator(names, exclude);
  const stopped = stopRequest();
  const watcher = await watchSources({
    root,
    includes: regenerator.reads,
    // The regenerator itself waits for a file that is half saved, and no app has to restart.
    settlingTime: 5,
    prepare: () => regenerator.run(),
    onError: (message) => reportError(new UserError(message)),
  });
  console.log("Watching classes and templates. Ctrl-C stops it.");
  await stopped;
  await watcher.close();
};
