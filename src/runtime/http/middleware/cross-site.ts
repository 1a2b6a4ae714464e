import type { Settings } from "../../support/settings.js";
import { t } from "../../i18n/messages.js";
import { memoize } from "../../support/memoize.js";
import { HttpError } from "../http-error.js";

const SECURITY_HEADERS = {
  "Content-Security-Policy":
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; frame-ancestors 'none'",
  "Cross-Origin-Opener-Policy": "same-origin",
  // Not no-referrer, under which a browser would send `Origin: null` with the app's own forms.
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "X-Frame-Options": "DENY",
};

const headers = new WeakMap<Settings, Record<string, string>>();

export function responseHeaders(settings: Settings): Record<string, string> {
  return memoize(headers, settings, () => {
    const all = Object.entries<string | null>({ ...SECURITY_HEADERS, ...settings.headers });
    return Object.fromEntries(
      all.filter((header): header is [string, string] => header[1] !== null),
    );
  });
}

/** A browser says where a write comes from. Other clients say nothing, and carry no one's cookies. */
export function refuseCrossSiteWrite(request: Request, url: URL): void {
  if (["GET", "HEAD", "OPTIONS"].includes(request.method)) return;
  const site = request.headers.get("sec-fetch-site");
  const origin = request.headers.get("origin");
  const isOwn = site
    ? site === "same-origin" || site === "none"
    : origin === null || (URL.canParse(origin) && new URL(origin).host === url.host);
  if (!isOwn) throw new HttpError(403, t("error.cross.site"));
}
