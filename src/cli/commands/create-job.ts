import { planArtifact, stemOf } from "../../generators/artifacts.js";
import { jobData } from "../../generators/job.js";
import { UsageError } from "../../model/diagnostics.js";
import { parseClassName } from "../../readers/field-arguments.js";
import { CRON_HINT, cronFault, isTimeZone, loadCron } from "../../runtime/jobs/cron.js";
import type { Action, WriteOptions } from "../command.js";
import { installDependencies, planDependencies } from "../dependencies.js";
import { required } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

const LIBRARIES = ["bullmq", "croner"];

/** The highest second, minute, hour, day, month and weekday. */
const HIGHEST = [59, 59, 23, 31, 12, 7];

interface Options extends WriteOptions {
  cron?: string;
  timeZone?: string;
  install: boolean;
}

/** For an app's first job, when the library is not yet installed. The app's start checks the rest. */
function plainFault(cron: string): string | undefined {
  if (/^@(yearly|annually|monthly|weekly|daily|hourly)$/.test(cron)) return undefined;
  const fields = cron.trim().split(/\s+/);
  if (fields.length !== 5 && fields.length !== 6) return "it must have five or six fields";
  const limits = HIGHEST.slice(-fields.length);
  const wrong = fields.find(
    (field, index) =>
      !(index < fields.length - 3 ? /^[\d*,/-]+$/ : /^[\w*,/#?+-]+$/).test(field) ||
      field.match(/\d+/g)?.some((number) => Number(number) > (limits[index] ?? 0)),
  );
  return wrong && `"${wrong}" does not fit its field`;
}

async function checkSchedule({ cron, timeZone }: Options): Promise<void> {
  if (timeZone !== undefined && !isTimeZone(timeZone))
    throw new UsageError(`unknown time zone "${timeZone}"`, "For example: Europe/Berlin");
  if (cron === undefined) {
    if (timeZone !== undefined) throw new UsageError("--time-zone needs --cron", CRON_HINT);
    return;
  }
  const fault = await loadCron().then(
    (nextRun) => cronFault(nextRun, { cron, timeZone: timeZone ?? "UTC" }),
    () => plainFault(cron),
  );
  if (fault) throw new UsageError(`"${cron}" is no schedule: ${fault}`, CRON_HINT);
}

export const run: Action<Options> = ({ args: [given, ...typed], options }) =>
  changingApp(async ({ root }, tools) => {
    const named = parseClassName(await required(given, "the name", "create-job SendReminder"));
    await checkSchedule(options);
    const { files } = planArtifact("job", named, jobData(typed, options));
    const plan = { files: [...files, ...planDependencies(root, LIBRARIES).files] };
    if (!(await applyPlan(tools, plan, options))) return;
    const left = await installDependencies(root, LIBRARIES, options);
    reportNext(...left, `sangreal test-app ${stemOf("job", named.name)}Job`);
  });
