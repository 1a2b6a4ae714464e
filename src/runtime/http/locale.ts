import type { Context } from "hono";
import { getCookie } from "hono/cookie";
import { parseAccept } from "hono/utils/accept";
import { bestLocale } from "../i18n/messages.js";

/** The language that `?lang=` asks for, if the app has it. */
export function chosenLocale(url: URL): string | undefined {
  const chosen = url.search && url.searchParams.get("lang");
  return chosen ? bestLocale([chosen]) : undefined;
}

/** The best of the languages that the visitor chose now, chose before, or has set in the browser. */
export function wishedLocale(context: Context, url: URL): string | undefined {
  const accepted = parseAccept(context.req.header("accept-language")?.slice(0, 200) ?? "");
  const wishes = [
    getCookie(context, "lang") ?? "",
    ...accepted.filter(({ q }) => q > 0).map(({ type }) => type),
  ];
  return chosenLocale(url) ?? bestLocale(wishes);
}
