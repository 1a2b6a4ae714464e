import type { Context, Next } from "hono";
import { setCookie } from "../cookies.js";
import { chosenLocale } from "../locale.js";
import { currentRequest } from "../request-context.js";

const YEAR = 365 * 24 * 60 * 60;

/** A language chosen with `?lang=` lasts for the visitor's later pages. */
export function keepLanguage(_: Context, next: Next): Promise<void> {
  const request = currentRequest();
  const locale = chosenLocale(request.url);
  if (locale) setCookie(request, "lang", locale, YEAR);
  return next();
}
