import { messageOf } from "../../model/diagnostics.js";
import { currentContext } from "../support/context.js";
import { log } from "../support/log.js";
import { CONCURRENCY, type Worker } from "./backend.js";
import { attemptsAllowed, logFailure, performJob, retryDelay } from "./perform.js";
import { poll } from "./polling.js";
import { claimJobs, LEASE, releaseJob, removeJob, renewClaim, type ClaimedJob } from "./store.js";

const POLL_INTERVAL = 500;

async function attempt(job: ClaimedJob): Promise<void> {
  try {
    // A job that brings its process down must not do so for ever. One such end is always forgiven.
    if (job.attempts > attemptsAllowed(job.name) + 1)
      throw new Error("The process ended while this job was running.");
    await performJob(job);
  } catch (error) {
    logFailure(job, error);
    return releaseJob(job, error, retryDelay(job));
  }
  await removeJob(job);
}

/** Claims rows and runs them. A row is deleted only once its job has succeeded. */
export function startDatabaseWorker(): Worker {
  const context = currentContext();
  const running = new Map<string, { job: ClaimedJob; ended: Promise<void> }>();
  const start = (job: ClaimedJob): void => {
    const earlier = running.get(job.id);
    // Its claim ran out while the database was away, and it is still running here.
    if (earlier) return void (earlier.job.claim = job.claim);
    const ended = context
      .run(() => attempt(job))
      .catch((error: unknown) =>
        log.warn(`${job.name} will run again, as its end was not recorded: ${messageOf(error)}`),
      )
      .finally(() => {
        running.delete(job.id);
        claiming.wake();
      });
    running.set(job.id, { job, ended });
  };
  const claiming = poll("look for jobs", POLL_INTERVAL, async () => {
    const free = CONCURRENCY - running.size;
    if (free > 0) (await claimJobs(free)).forEach(start);
  });
  const renewing = poll("keep hold of running jobs", LEASE / 6, async () => {
    for (const { job } of running.values()) await renewClaim(job);
  });
  return {
    async close() {
      await claiming.close();
      await Promise.all([...running.values()].map(({ ended }) => ended));
      await renewing.close();
    },
  };
}
