import type { Context, Next } from "hono";
import { writeLog } from "../../support/log.js";
import { visitorsAddress } from "../origin.js";
import { currentRequest } from "../request-context.js";
import { currentSite } from "../site.js";

/** Without the query string, headers or body, any of which may hold a secret. */
export async function requestLog(context: Context, next: Next): Promise<void> {
  const started = performance.now();
  await next();
  const { settings } = currentSite();
  const { url, controller } = currentRequest();
  const [{ method }, { status }, path] = [context.req, context.res, url.pathname];
  const isPublicFile = !controller && status < 400 && /\.\w+$/.test(path);
  if (!settings.logging.requests || (isPublicFile && !settings.isDeployed)) return;
  const ms = Math.round(performance.now() - started);
  const address = visitorsAddress(context, settings);
  writeLog("info", `${method} ${path} ${status} ${ms} ms`, { method, path, status, ms, address });
}
