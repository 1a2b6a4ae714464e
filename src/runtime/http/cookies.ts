import { generateCookie, generateSignedCookie, getCookie, getSignedCookie } from "hono/cookie";
import { parseAccept } from "hono/utils/accept";
import type { CookieOptions } from "hono/utils/cookie";
import { bestLocale } from "../i18n/messages.js";
import type { RequestContext } from "./request-context.js";
import { currentSite } from "./site.js";

// What is remembered about a visitor from one page to the next: a session, a flash message and a language.

const MAX_FLASH_LENGTH = 300;
const YEAR = 365 * 24 * 60 * 60;

function cookieOptions({ url }: RequestContext): CookieOptions {
  return {
    path: currentSite().settings.basePath || "/",
    httpOnly: true,
    sameSite: "Lax",
    secure: url.protocol === "https:",
  };
}

function chosenLocale({ url }: Pick<RequestContext, "url">): string | undefined {
  const chosen = url.search && url.searchParams.get("lang");
  return chosen ? bestLocale([chosen]) : undefined;
}

export function localeOf(request: Pick<RequestContext, "url" | "context">): string {
  const { context } = request;
  const accepted = parseAccept(context.req.header("accept-language")?.slice(0, 200) ?? "");
  const wishes = [
    getCookie(context, "lang") ?? "",
    ...accepted.filter(({ q }) => q > 0).map(({ type }) => type),
  ];
  return chosenLocale(request) ?? bestLocale(wishes) ?? currentSite().settings.locale;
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

export async function recognizeVisitor(request: RequestContext): Promise<void> {
  const { context } = request;
  if (!context.req.header("cookie")) return;
  const token = getCookie(context, "session");
  if (token) await request.session.load(token);
  const text =
    getCookie(context, "flash") &&
    (await getSignedCookie(context, currentSite().settings.secret, "flash"));
  if (text) request.notice = { kind: "success", text };
}

export async function rememberVisitor(request: RequestContext, response: Response): Promise<void> {
  const token = await request.session.save();
  if (token !== undefined) setCookie(request, "session", token);
  const locale = chosenLocale(request);
  if (locale) setCookie(request, "lang", locale, YEAR);
  if (request.flash) {
    const text = request.flash.slice(0, MAX_FLASH_LENGTH).toWellFormed();
    request.cookies.push(
      await generateSignedCookie(
        "flash",
        text,
        currentSite().settings.secret,
        cookieOptions(request),
      ),
    );
  } else if (
    getCookie(request.context, "flash") &&
    response.headers.get("content-type")?.startsWith("text/html")
  ) {
    setCookie(request, "flash", "");
  }
}
