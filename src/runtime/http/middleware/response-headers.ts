import type { MiddlewareHandler } from "hono";
import type { Settings } from "../../support/settings.js";
import { currentRequest } from "../request-context.js";
import { changeHeaders } from "../responses.js";

const SECURITY_HEADERS = {
  "Content-Security-Policy":
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'",
  "Cross-Origin-Opener-Policy": "same-origin",
  // Not no-referrer, under which a browser would send `Origin: null` with the app's own forms.
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
};

/** Unlike Hono's `secureHeaders`, it leaves a header that the action has set itself. */
export function responseHeaders(settings: Settings): MiddlewareHandler {
  const defaults = Object.entries<string | null>({ ...SECURITY_HEADERS, ...settings.headers });
  return async (context, next) => {
    await next();
    const { subject, cookies } = currentRequest();
    const response = changeHeaders(context.res, (headers) => {
      for (const [name, value] of defaults)
        if (value !== null && !headers.has(name)) headers.set(name, value);
      // After a logout, the browser must not have the page.
      if (subject && !headers.has("Cache-Control")) headers.set("Cache-Control", "no-store");
      for (const cookie of cookies) headers.append("Set-Cookie", cookie);
    });
    if (response !== context.res) context.res = response;
  };
}
