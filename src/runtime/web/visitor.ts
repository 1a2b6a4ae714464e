import { generateCookie, generateSignedCookie, getCookie, getSignedCookie } from "hono/cookie";
import { parseAccept } from "hono/utils/accept";
import type { CookieOptions } from "hono/utils/cookie";
import { bestLocale } from "../i18n/messages.js";
import type { Exchange } from "./exchange.js";
import { currentSite } from "./site.js";

// What is remembered about a visitor from one page to the next: a flash message and a language.

const LONGEST_FLASH = 300;
const YEAR = 365 * 24 * 60 * 60;

export function cookieOptions({ url }: Exchange): CookieOptions {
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

export async function receiveFlash(exchange: Exchange): Promise<void> {
  if (!getCookie(exchange.context, "flash")) return;
  const text = await getSignedCookie(exchange.context, currentSite().settings.secret, "flash");
  if (text) exchange.notice = { kind: "success", text };
}

export async function setCookies(exchange: Exchange, { headers }: Response): Promise<void> {
  const locale = chosenLocale(exchange);
  if (locale)
    headers.append(
      "Set-Cookie",
      generateCookie("lang", locale, { ...cookieOptions(exchange), maxAge: YEAR }),
    );
  if (exchange.flash) {
    const text = exchange.flash.slice(0, LONGEST_FLASH).toWellFormed();
    headers.append(
      "Set-Cookie",
      await generateSignedCookie(
        "flash",
        text,
        currentSite().settings.secret,
        cookieOptions(exchange),
      ),
    );
  } else if (
    getCookie(exchange.context, "flash") &&
    headers.get("content-type")?.startsWith("text/html")
  ) {
    headers.append(
      "Set-Cookie",
      generateCookie("flash", "", { ...cookieOptions(exchange), maxAge: 0 }),
    );
  }
}
