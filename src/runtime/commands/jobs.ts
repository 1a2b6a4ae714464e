import { UserError, UsageError } from "../../model/diagnostics.js";
import type { AppDefinition } from "../application.js";
import type { ListedJob } from "../jobs/listing.js";

const MAX_LISTED = 1000;
const MAX_SHOWN_LENGTH = 200;

export interface JobOptions {
  failed?: boolean;
  json?: boolean;
  all?: boolean;
}

export function requireJobs({ jobs }: AppDefinition): void {
  if (!jobs) throw new UserError("this app has no jobs", "Add one: sangreal create-job NAME");
}

/** A user's text must not steer the terminal. */
function shown(text: string): string {
  const cut = text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
  return cut.replace(/\p{Cc}/gu, " ");
}

function describe({ id, name, state, attempts, at, error, ...job }: ListedJob): string {
  const tried = attempts > 0 && `${attempts} ${attempts === 1 ? "attempt" : "attempts"}`;
  return [
    [state.padEnd(9), id, name, at, tried].filter(Boolean).join("  "),
    job.arguments !== undefined && shown(JSON.stringify(job.arguments)),
    error && shown(error.replace(/\n +at .*/s, "")),
  ]
    .filter(Boolean)
    .join(`\n${" ".repeat(11)}`);
}

async function listJobs({ failed = false, json }: JobOptions): Promise<void> {
  const { jobs, total } = await (await import("../jobs/listing.js")).findJobs(failed, MAX_LISTED);
  if (json) console.log(JSON.stringify(jobs, null, 2));
  else console.log(jobs.map(describe).join("\n") || `There are no ${failed ? "failed " : ""}jobs.`);
  if (total > jobs.length) console.error(`These are the first ${jobs.length} of ${total}.`);
}

/** Checks the arguments of `list-jobs`, `retry-jobs` or `discard-jobs`, and gives what to do in the running app. */
export function jobCommand(name: string, ids: string[], options: JobOptions): () => Promise<void> {
  if (name === "list-jobs") return () => listJobs(options);
  if (ids.length > 0 === Boolean(options.all))
    throw new UsageError("give either the jobs' ids or --all", "list-jobs --failed shows the ids.");
  return async () => {
    const { discardFailed, retryFailed } = await import("../jobs/listing.js");
    const isRetry = name === "retry-jobs";
    const count = await (isRetry ? retryFailed : discardFailed)(options.all ? "all" : ids);
    const jobs = `${count} ${count === 1 ? "job" : "jobs"}`;
    console.log(isRetry ? `Queued ${jobs} again.` : `Discarded ${jobs}.`);
  };
}
