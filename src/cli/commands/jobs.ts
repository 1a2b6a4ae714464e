import { withRunningApp } from "../../launcher/load.js";
import { jobCommand, requireJobs, type JobOptions } from "../../runtime/commands/jobs.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";

export const run: Action<JobOptions> = async ({ name, args, options, environment }) => {
  const work = jobCommand(name, args, options);
  await withRunningApp(openApp(), environment ?? "development", [], ({ definition }) => {
    requireJobs(definition);
    return work();
  });
};
