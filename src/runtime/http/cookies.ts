import { generateCookie } from "hono/cookie";
import type { CookieOptions } from "hono/utils/cookie";
import type { RequestContext } from "./request-context.js";
import { currentSite } from "./site.js";

export function cookieOptions({ url }: RequestContext): CookieOptions {
  return {
    path: currentSite().settings.basePath || "/",
    httpOnly: true,
    sameSite: "Lax",
    secure: url.protocol === "https:",
  };
}

/** An empty value removes the cookie. With no `maxAge`, in seconds, it lasts until the browser closes. */
export function setCookie(
  request: RequestContext,
  name: string,
  value: string,
  maxAge?: number,
): void {
  request.cookies.push(
    generateCookie(name, value, { ...cookieOptions(request), maxAge: value ? maxAge : 0 }),
  );
}
