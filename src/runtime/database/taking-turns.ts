import { setTimeout as sleep } from "node:timers/promises";
import { log } from "../support/log.js";

const PAUSE = 200;

/** Repeats `attempt` until it has had the lock and gives an outcome. Says once why nothing happens. */
export async function whenUnlocked<Result>(
  attempt: () => Promise<{ result: Result } | undefined>,
): Promise<Result> {
  for (let isFirst = true; ; isFirst = false) {
    const outcome = await attempt();
    if (outcome) return outcome.result;
    if (isFirst) log.info("Waiting for another process to release its lock on the database");
    await sleep(PAUSE);
  }
}
