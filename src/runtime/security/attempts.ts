import { isIPv6 } from "node:net";
import { LoginError } from "../http/http-error.js";
import { visitorsAddress } from "../http/origin.js";
import { currentRequest } from "../http/request-context.js";
import { currentSite } from "../http/site.js";
import { t } from "../i18n/messages.js";
import type { Identity } from "../support/subject.js";
import { digest } from "../support/tokens.js";
import { authenticate } from "./identity.js";
import { OutageError } from "./outage.js";
import { currentPolicy, SECURITY } from "./state.js";

const MAX_CREDENTIAL_LENGTH = 1024;

/** One customer has all the addresses of an IPv6 /64. */
function networkOf(address: string): string {
  if (!isIPv6(address) || address.includes(".")) return address;
  const [head = [], tail = []] = address.split("::").map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16))
    .join();
}

export function visitorsNetwork(): string {
  return networkOf(visitorsAddress(currentRequest().context, currentSite().settings));
}

export function tooManyAttempts(minutes: number): LoginError {
  return new LoginError(429, t("auth.limited", Math.ceil(minutes)), {
    "Retry-After": String(Math.ceil(minutes * 60)),
  });
}

/** So that a client's right passwords, sent together, are not mistaken for that many guesses. */
function inTurn<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
  const queues = SECURITY.get().loginQueues;
  const result = (queues.get(key) ?? Promise.resolve()).then(work);
  const settled = result
    .catch(() => undefined)
    .finally(() => queues.get(key) === settled && queues.delete(key));
  queues.set(key, settled);
  return result;
}

/** Each attempt is counted before it is judged, and uncounted if it was right: so no race lets more through. */
export function attemptLogin(typed: string, password: string, realm?: string): Promise<Identity> {
  const { perAccount = 5, perAddress = 5, minutes = 10 } = currentPolicy().loginLimits ?? {};
  const { store } = currentSite();
  const username = typed.trim();
  const lifetime = minutes * 60_000;
  const addressKey = `failures:address:${digest(visitorsNetwork())}`;
  const accountKey = `failures:account:${digest(username.normalize("NFKC").toLowerCase().replace(/\s+/g, " "))}`;
  const unjudgedKey = `${accountKey}:unjudged`;
  const waitingKey = `${accountKey}:waiting`;
  const isWellFormed = [username, password].every(
    (text) => text !== "" && text.length <= MAX_CREDENTIAL_LENGTH && !text.includes("\0"),
  );

  /**
   * An outage is no failure. But the realms that still work must not be open to endless guessing,
   * so after as many tries as may fail, an account has to wait for the one that is down.
   */
  async function judge(): Promise<Identity | undefined> {
    const needsEveryAnswer = (await store.get(waitingKey)) !== undefined;
    try {
      return await authenticate(username, password, { only: realm, needsEveryAnswer });
    } catch (error) {
      if (error instanceof OutageError) {
        const tries = await store.add(unjudgedKey, 1, lifetime);
        if (tries >= perAccount) await store.set(waitingKey, "1", lifetime);
        for (const key of [addressKey, accountKey]) await store.add(key, -1, lifetime);
      }
      throw error;
    }
  }

  return inTurn(addressKey, async () => {
    const isOverLimit =
      (await store.add(addressKey, 1, lifetime)) > perAddress ||
      (await store.add(accountKey, 1, lifetime)) > perAccount;
    if (isOverLimit) throw tooManyAttempts(minutes);
    const identity = isWellFormed ? await judge() : undefined;
    if (!identity) throw new LoginError(401, t("auth.failed"));
    await store.add(addressKey, -1, lifetime);
    await store.delete(accountKey);
    return identity;
  });
}
