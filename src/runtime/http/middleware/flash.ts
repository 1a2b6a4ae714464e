import type { Context, Next } from "hono";
import { generateSignedCookie, getCookie, getSignedCookie } from "hono/cookie";
import { cookieOptions, setCookie } from "../cookies.js";
import { currentRequest } from "../request-context.js";
import { currentSite } from "../site.js";

const MAX_FLASH_LENGTH = 300;

/** Carries a message to the next page in a signed cookie, which that page removes. */
export async function flash(context: Context, next: Next): Promise<void> {
  const request = currentRequest();
  const { secret } = currentSite().settings;
  const isCarried = Boolean(getCookie(context, "flash"));
  const text = isCarried && (await getSignedCookie(context, secret, "flash"));
  if (text) request.notice = { kind: "success", text };
  await next();
  if (request.flash) {
    const short = request.flash.slice(0, MAX_FLASH_LENGTH).toWellFormed();
    request.cookies.push(
      await generateSignedCookie("flash", short, secret, cookieOptions(request)),
    );
  } else if (isCarried && context.res.headers.get("content-type")?.startsWith("text/html")) {
    setCookie(request, "flash", "");
  }
}
