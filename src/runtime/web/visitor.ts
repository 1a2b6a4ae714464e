import { generateCookie, generateSignedCookie, getCookie, getSignedCookie } from "hono/cookie";
import { parseAccept } from "hono/utils/accept";
import type { CookieOptions } from "hono/utils/cookie";
import { bestLocale } from "../i18n/messages.js";
import type { Exchange } from "./exchange.js";
import { currentSite } from "./site.js";

// What is remembered about a visitor from one page to the next: a session, a flash message and a language.

const LONGEST_FLASH = 300;
const YEAR = 365 * 24 * 60 * 60;

function cookieOptions({ url }: Exchange): CookieOptions {
  return {
    path: currentSite().settings.basePath || "/",
    httpOnly: true,
    sameSite: "Lax",
    secure: url.protocol === "https:",
  };
}

function chosenLocale({ url }: Pick<Exchange, "url">): string | undefined {
  const chosen = url.search && url.searchParams.get("lang");
  return chosen ? bestLocale([chosen]) : undefined;
}

export function localeOf(exchange: Pick<Exchange, "url" | "context">): string {
  const { context } = exchange;
  const accepted = parseAccept(context.req.header("accept-language")?.slice(0, 200) ?? "");
  const wishes = [
    getCookie(context, "lang") ?? "",
    ...accepted.filter(({ q }) => q > 0).map(({ type }) => type),
  ];
  return chosenLocale(exchange) ?? bestLocale(wishes) ?? currentSite().settings.locale;
}

/** An empty value removes the cookie. With no `maxAge`, in seconds, it lasts until the browser closes. */
export function setCookie(exchange: Exchange, name: string, value: string, maxAge?: number): void {
  exchange.cookies.push(
    generateCookie(name, value, { ...cookieOptions(exchange), maxAge: value ? maxAge : 0 }),
  );
}

export async function recognizeVisitor(exchange: Exchange): Promise<void> {
  const { context } = exchange;
  if (!context.req.header("cookie")) return;
  const token = getCookie(context, "session");
  if (token) await exchange.session.load(token);
  const text =
    getCookie(context, "flash") &&
    (await getSignedCookie(context, currentSite().settings.secret, "flash"));
  if (text) exchange.notice = { kind: "success", text };
}

export async function rememberVisitor(exchange: Exchange, response: Response): Promise<void> {
  const token = await exchange.session.save();
  if (token !== undefined) setCookie(exchange, "session", token);
  const locale = chosenLocale(exchange);
  if (locale) setCookie(exchange, "lang", locale, YEAR);
  if (exchange.flash) {
    const text = exchange.flash.slice(0, LONGEST_FLASH).toWellFormed();
    exchange.cookies.push(
      await generateSignedCookie(
        "flash",
        text,
        currentSite().settings.secret,
        cookieOptions(exchange),
      ),
    );
  } else if (
    getCookie(exchange.context, "flash") &&
    response.headers.get("content-type")?.startsWith("text/html")
  ) {
    setCookie(exchange, "flash", "");
  }
}
