import { setTimeout as sleep } from "node:timers/promises";
import { currentSite } from "../http/site.js";
import { digest } from "../support/tokens.js";
import { tooManyAttempts, visitorsNetwork } from "./attempts.js";
import { currentPolicy } from "./state.js";

const STEADY_MS = 300;

/**
 * Counts one use of a form, and throws a `LoginError` of 429 past `formLimits`: for the visitor's
 * network address or, given a `recipient`, for the mailbox that the form writes to.
 *
 * @example
 * await limitRate("contact");
 */
export async function limitRate(
  form: string,
  { recipient }: { recipient?: string } = {},
): Promise<void> {
  const { perAddress = 10, perRecipient = 3, minutes = 10 } = currentPolicy().formLimits ?? {};
  const [counted, limit] =
    recipient === undefined
      ? [`address ${visitorsNetwork()}`, perAddress]
      : [`recipient ${recipient.toLowerCase()}`, perRecipient];
  const key = `uses:${digest(`${form}\n${counted}`)}`;
  if ((await currentSite().store.add(key, 1, minutes * 60_000)) > limit)
    throw tooManyAttempts(minutes);
}

/**
 * Takes 300 ms however little `work` has to do, so that the time does not tell what it found.
 *
 * @example
 * await inSteadyTime(() => mailIfKnown(address));
 */
export async function inSteadyTime(work: () => Promise<void>): Promise<void> {
  await Promise.all([sleep(STEADY_MS), work()]);
}
