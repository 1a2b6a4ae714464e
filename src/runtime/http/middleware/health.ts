import { setTimeout as sleep } from "node:timers/promises";
import type { Context, Next } from "hono";
import { sql } from "kysely";
import { execute } from "../../database/connection.js";
import { renderJson } from "../render.js";
import { currentRequest } from "../request-context.js";
import { answerWith } from "../responses.js";
import { currentSite } from "../site.js";

/** A pooler whose database is away keeps a query waiting for minutes. */
const MAX_WAIT = 5000;

/** `/health` is 200 while the database and the session store answer, and otherwise 503. */
export async function health(context: Context, next: Next): Promise<Response | void> {
  const { method, path } = currentRequest();
  if (method !== "GET" || path !== "/health") return next();
  const { store, databaseStore } = currentSite();
  // A write, since a Redis that has become a replica still answers reads.
  const probes = [execute(sql`select 1`), store === databaseStore || store.set("health", "", 1000)];
  const isUp = await Promise.race([
    Promise.all(probes).then(Boolean, () => false),
    sleep(MAX_WAIT, false, { ref: false }),
  ]);
  return answerWith(context, renderJson({ status: isUp ? "ok" : "unavailable" }, isUp ? 200 : 503));
}
