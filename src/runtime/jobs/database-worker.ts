import { CONCURRENCY, type Worker } from "./backend.js";
import { poll } from "./polling.js";
import { startRunner } from "./runner.js";
import { claimJobs } from "./store.js";

const POLL_INTERVAL = 500;

/** Claims as many due rows as it has room for, and runs them. */
export function startDatabaseWorker(): Worker {
  const runner = startRunner();
  const claiming = poll("look for jobs", POLL_INTERVAL, async () => {
    const free = CONCURRENCY - runner.count();
    if (free <= 0) return;
    for (const job of await claimJobs(free)) void runner.run(job).then(claiming.wake);
  });
  return {
    async close() {
      await claiming.close();
      await runner.close();
    },
  };
}
