import { Hono } from "hono";
import type { Settings } from "./support/settings.js";
import { log } from "./support/log.js";
import { within } from "./support/context.js";
import { dispatch } from "./http/middleware/action.js";
import { requestContextFor, type RequestContext } from "./http/request-context.js";
import { failureResponse } from "./http/failures.js";
import { visitorsAddress } from "./http/origin.js";
import { responseHeaders } from "./http/middleware/cross-site.js";
import { rememberVisitor } from "./http/cookies.js";

export function createHandler(settings: Settings): Hono["fetch"] {
  const headers = Object.entries(responseHeaders(settings));

  const answer = async (request: RequestContext): Promise<Response> => {
    const fail = (error: unknown): Promise<Response> => failureResponse(request, error);
    let response = await dispatch(request).catch(fail);
    try {
      await rememberVisitor(request, response);
    } catch (error) {
      response = await fail(error);
    }
    for (const [name, value] of response === request.protectedPage ? [] : headers)
      if (!response.headers.has(name)) response.headers.set(name, value);
    // After a logout, the browser must not have the page.
    if (request.subject && !response.headers.has("Cache-Control"))
      response.headers.set("Cache-Control", "no-store");
    for (const cookie of request.cookies) response.headers.append("Set-Cookie", cookie);
    return response;
  };

  return new Hono().all("*", async (context) => {
    const started = performance.now();
    const request = requestContextFor(context);
    const response = await within({ request }, () => answer(request));
    if (settings.logging.requests) logRequest(settings, request, response, started);
    return response;
  }).fetch;
}

/** Without the query string, headers or body, any of which may hold a secret. */
function logRequest(
  settings: Settings,
  { context, url, controller }: RequestContext,
  { status }: Response,
  started: number,
): void {
  const isPublicFile = !controller && status < 400 && /\.\w+$/.test(url.pathname);
  if (isPublicFile && !settings.isDeployed) return;
  const [method, path, ms] = [
    context.req.method,
    url.pathname,
    Math.round(performance.now() - started),
  ];
  log.info(`${method} ${path} ${status} ${ms} ms`, {
    method,
    path,
    status,
    ms,
    address: visitorsAddress(context, settings),
  });
}
