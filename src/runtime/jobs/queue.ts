import { randomBytes } from "node:crypto";
import type { Actor } from "./actor.js";
import { encodeArguments } from "./arguments.js";
import { nameOfJob, type JobClass } from "./registry.js";
import { insertJob } from "./store.js";

const MAX_DELAY = 100 * 365 * 86_400_000;

export interface EnqueueOptions {
  /** How many milliseconds to wait, at least. */
  delay?: number;
}

let lastTick = 0;

/** Ids sort in the order of queueing, so that jobs of the same millisecond start in that order. */
function newJobId(): string {
  lastTick = Math.max(lastTick + 1, Date.now() * 1000);
  return lastTick.toString(16).padStart(14, "0") + randomBytes(6).toString("hex");
}

/** Writes the job's row in the current transaction. With no actor, it runs as nobody and sees all. */
export async function queueJob(
  type: JobClass,
  args: unknown,
  { delay = 0, actor = {} }: EnqueueOptions & { actor?: Actor } = {},
): Promise<void> {
  const name = nameOfJob(type);
  if (typeof delay !== "number" || !(Math.abs(delay) <= MAX_DELAY))
    throw new Error(`${name}: the delay must be milliseconds, up to 100 years, and is ${delay}.`);
  await insertJob({
    id: newJobId(),
    name,
    args: encodeArguments(name, args, type.secret),
    actor: JSON.stringify(actor),
    attempts: 0,
    runAt: Date.now() + Math.ceil(Math.max(delay, 0)),
  });
}
