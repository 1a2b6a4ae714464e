import { createHash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Context, Next } from "hono";
import { messageOf } from "../../../model/diagnostics.js";
import { log } from "../../support/log.js";
import { memoize } from "../../support/memoize.js";
import type { Form } from "../binding/body.js";
import { currentRequest, type RequestContext } from "../request-context.js";
import { answerWith } from "../responses.js";
import { MemoryStore } from "../sessions/memory-store.js";
import type { Store } from "../sessions/store.js";
import { currentSite, type Site } from "../site.js";

const FIELD = "_submission";
const FORMAT_VERSION = 1;
const REMEMBERED_FOR = 10 * 60_000;
/** How long a repeat waits for a first request that may have died with its process. */
const MAX_TURN_MS = 60_000;
const POLL_INTERVAL = 100;

interface Outcome {
  status: number;
  location: string;
  flash?: string;
}

/**
 * The hidden input that lets a form take effect once, however often it is sent.
 *
 * @example
 * <input type="hidden" {...submissionField()} />
 */
export function submissionField(): { name: string; value: string } {
  return { name: FIELD, value: randomUUID() };
}

/** A form that is sent again unchanged, as by a double click, gets the first one's redirect. */
export async function submitOnce(context: Context, next: Next): Promise<void> {
  const request = currentRequest();
  const form = request.body && "form" in request.body ? request.body.form : undefined;
  if (!form?.has(FIELD) || form.has("_picker")) return next();
  const store = storeOf(currentSite());
  const key = keyOf(request, form);
  const turn = `${key}:turn`;
  const earlier = await tolerating(async () => {
    while ((await store.add(turn, 1, MAX_TURN_MS)) > 1) await sleep(POLL_INTERVAL);
    return store.get(key);
  });
  try {
    if (earlier) {
      const { status, location, flash } = JSON.parse(earlier) as Outcome;
      request.flash = flash;
      answerWith(context, new Response(null, { status, headers: { location } }));
      return;
    }
    await next();
    const outcome = outcomeOf(request, context.res);
    if (outcome) await tolerating(() => store.set(key, JSON.stringify(outcome), REMEMBERED_FOR));
  } finally {
    await tolerating(() => store.delete(turn));
  }
}

const localStores = new WeakMap<Site, Store>();

/** A schema that is to be left alone gets no table for this. */
function storeOf(site: Site): Store {
  const { store, databaseStore, settings } = site;
  const needsTable = store === databaseStore && !databaseStore.isReady;
  return needsTable && settings.dataSource.dbCreate === "none"
    ? memoize(localStores, site, () => new MemoryStore())
    : store;
}

/** By the values, since a multipart body has another boundary each time. */
function keyOf({ url, subject }: RequestContext, form: Form): string {
  const hash = createHash("sha256").update(JSON.stringify([url.href, subject?.principal]));
  for (const [name, values] of form)
    for (const value of values) hash.update(JSON.stringify([name, value.length])).update(value);
  return `submission:${FORMAT_VERSION}:${hash.digest("hex")}`;
}

/** One that sets a cookie, such as a login, has to run again: the browser dropped its answer. */
function outcomeOf(request: RequestContext, { status, headers }: Response): Outcome | undefined {
  const location = headers.get("location");
  const setsCookie =
    request.session.isChangingId || request.cookies.length > 0 || headers.has("set-cookie");
  return location && !setsCookie ? { status, location, flash: request.flash } : undefined;
}

/** A store that is down, or whose table cannot be made, must not stop every form. */
async function tolerating<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    log.warn(`A form cannot be guarded against being sent twice: ${messageOf(error)}`);
    return undefined;
  }
}
