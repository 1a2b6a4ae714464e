import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../model/diagnostics.js";
import { currentContext } from "../support/context.js";
import { log } from "../support/log.js";
import { attemptsAllowed, logFailure, performJob, retryDelay } from "./perform.js";
import { poll } from "./polling.js";
import { LEASE, releaseJob, removeJob, renewClaim, type ClaimedJob } from "./store.js";

/** Runs the jobs that a backend has claimed, and keeps hold of them meanwhile. */
export interface Runner {
  count(): number;
  /** Waits for the attempt to end, and never rejects. */
  run(job: ClaimedJob): Promise<void>;
  /** Waits for the jobs that are running. */
  close(): Promise<void>;
}

const PAUSE_AFTER_FAULT = 500;

/** A deadlock or a dropped connection should not make a finished job run again. */
function recordEnd(write: () => Promise<void>): Promise<void> {
  return write().catch(() => sleep(PAUSE_AFTER_FAULT).then(write));
}

async function attempt(job: ClaimedJob): Promise<void> {
  try {
    // A job that brings its process down must not do so for ever. One such end is always forgiven.
    if (job.attempts > attemptsAllowed(job.name) + 1)
      throw new Error("The process ended while this job was running.");
    await performJob(job);
  } catch (error) {
    logFailure(job, error);
    return recordEnd(() => releaseJob(job, error, retryDelay(job)));
  }
  await recordEnd(() => removeJob(job));
}

/** A row is deleted only once its job has succeeded. */
export function startRunner(): Runner {
  const context = currentContext();
  const running = new Map<string, { job: ClaimedJob; ended: Promise<void> }>();
  const renewing = poll("keep hold of running jobs", LEASE / 6, async () => {
    for (const { job } of running.values()) await renewClaim(job);
  });
  return {
    count: () => running.size,
    async run(job) {
      const earlier = running.get(job.id);
      // Its claim ran out while the database was away, and it is still running here.
      if (earlier) return void (earlier.job.claim = job.claim);
      const ended = context
        .run(() => attempt(job))
        .catch((error: unknown) =>
          log.warn(`${job.name} will run again, as its end was not recorded: ${messageOf(error)}`),
        )
        .finally(() => running.delete(job.id));
      running.set(job.id, { job, ended });
      return ended;
    },
    async close() {
      await Promise.all([...running.values()].map(({ ended }) => ended));
      await renewing.close();
    },
  };
}
