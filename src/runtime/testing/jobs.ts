import { JOBS } from "../jobs/registry.js";

const MAX_JOBS = 10_000;

/** Runs the jobs that are due, one at a time, or only those of one name. */
export async function runDueJobs(only: { dueBy?: number; name?: string }): Promise<number> {
  if (!JOBS.find()) return 0;
  const { performJob } = await import("../jobs/perform.js");
  const { claimJobs, releaseJob, removeJob } = await import("../jobs/store.js");
  for (let count = 0; count < MAX_JOBS; count += 1) {
    const dueBy = Math.max(only.dueBy ?? 0, Date.now());
    const [job] = await claimJobs(1, { ...only, dueBy });
    if (!job) return count;
    await performJob(job).catch(async (error: unknown) => {
      await releaseJob(job, error);
      throw error;
    });
    await removeJob(job);
  }
  throw new Error(`${MAX_JOBS} jobs have run, and there are more. Does one queue itself?`);
}

/**
 * Runs the jobs that are due, and those that they queue, and says how many ran. It throws the
 * error of the first that fails. `within` also runs those due in that many milliseconds.
 *
 * @example
 * await RemindJob.enqueue({ invoiceId }, { delay: 60_000 });
 * expect(await runJobs({ within: 60_000 })).toBe(1);
 */
export function runJobs({ within = 0 }: { within?: number } = {}): Promise<number> {
  return runDueJobs({ dueBy: Math.min(Date.now() + Math.ceil(within), Number.MAX_SAFE_INTEGER) });
}
