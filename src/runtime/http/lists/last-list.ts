import { generateCookie, getCookie } from "hono/cookie";
import { cookieOptions } from "../cookies.js";
import { findUrl, url } from "../links.js";
import { currentRequest } from "../request-context.js";

const COOKIE = "list";
/** A browser drops a cookie of more than 4,096 bytes. */
const MAX_ENCODED_LENGTH = 3000;

/** Keeps a list page's query in a cookie that only the pages under the list's path are sent. */
export function rememberList(): void {
  const request = currentRequest();
  const isListPage = request.action === "index" && !request.wantsJson;
  // A combobox asks the page for its matches, which is no visit.
  if (!isListPage || request.url.searchParams.has("_picker")) return;
  const query = new URLSearchParams(
    [...request.url.searchParams].filter(([name, value]) => value && name !== "lang"),
  ).toString();
  const isKept = query !== "" && encodeURIComponent(query).length <= MAX_ENCODED_LENGTH;
  if (!isKept && !getCookie(request.context, COOKIE)) return;
  const path = findUrl({ action: "index" });
  if (!path) return;
  const options = { ...cookieOptions(request), path, maxAge: isKept ? undefined : 0 };
  request.cookies.push(generateCookie(COOKIE, isKept ? `${path}?${query}` : "", options));
}

/**
 * The address of this controller's list as the visitor last saw it: with its search, filters, order
 * and page.
 *
 * @example
 * return this.redirect(listUrl());
 */
export function listUrl(): string {
  const path = url({ action: "index" });
  const last = getCookie(currentRequest().context, COOKIE);
  return last?.startsWith(`${path}?`) ? last : path;
}
