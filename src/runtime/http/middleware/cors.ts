import type { MiddlewareHandler } from "hono";
import { cors } from "hono/cors";
import type { Settings } from "../../support/settings.js";

const EXPOSED_HEADERS = [
  "Location",
  "Content-Disposition",
  "Retry-After",
  "WWW-Authenticate",
  "X-Request-Id",
];
const PREFLIGHT_SECONDS = 600;

/** Answers the preflights of the allowed origins, and lets their pages read every response, errors too. */
export function crossOrigin({ origins, credentials }: Settings["cors"]): MiddlewareHandler {
  const isOpen = origins.includes("*");
  const addHeaders = cors({
    origin: isOpen ? "*" : [...origins],
    credentials,
    exposeHeaders: EXPOSED_HEADERS,
    maxAge: PREFLIGHT_SECONDS,
  });
  return async (context, next) => {
    const isAllowed = isOpen || origins.includes(context.req.header("origin") ?? "");
    if (isAllowed && context.req.method === "OPTIONS") return addHeaders(context, next);
    // The headers are added last, since an error or an interceptor may replace the response.
    await next();
    if (isAllowed) await addHeaders(context, () => Promise.resolve());
    else context.header("Vary", "Origin", { append: true });
  };
}
