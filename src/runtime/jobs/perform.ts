import { Context, currentContext } from "../support/context.js";
import { log } from "../support/log.js";
import { runAsActor, type Actor } from "./actor.js";
import { decodeArguments } from "./arguments.js";
import { Job } from "./job.js";
import { JOBS } from "./registry.js";
import type { StoredJob } from "./store.js";

const FIRST_RETRY = 10_000;
const LONGEST_RETRY = 6 * 3_600_000;

export function attemptsAllowed(name: string): number {
  return (JOBS.get().get(name) ?? Job).attempts;
}

/** The wait after a failed attempt, counted from 1. Undefined after the last. */
export function retryDelay({ name, attempts }: StoredJob): number | undefined {
  if (attempts >= attemptsAllowed(name)) return undefined;
  return Math.min(FIRST_RETRY * 4 ** (attempts - 1), LONGEST_RETRY);
}

/** One attempt, as whoever queued it, outside the caller's request and transaction. */
export async function performJob({ name, args, actor }: StoredJob): Promise<void> {
  const type = JOBS.get().get(name);
  if (!type) throw new Error(`The app has no job named ${name}.`);
  await new Context(currentContext().root).run(() =>
    runAsActor(JSON.parse(actor) as Actor, () =>
      new type().perform(decodeArguments(args) as never),
    ),
  );
}

/** Without the arguments, which may be personal or secret. */
export function logFailure(job: StoredJob, error: unknown): void {
  const delay = retryDelay(job);
  const fields = { job: job.name, id: job.id, attempt: job.attempts, error };
  if (delay === undefined) log.error(`${job.name} failed, and is kept to be retried`, fields);
  else log.warn(`${job.name} failed, and is tried again in ${delay / 1000} s`, fields);
}
