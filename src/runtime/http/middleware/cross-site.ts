import type { Context, Next } from "hono";
import { t } from "../../i18n/messages.js";
import { HttpError } from "../http-error.js";
import { currentRequest } from "../request-context.js";
import { currentSite } from "../site.js";

/** A browser says where a write comes from. Other clients say nothing, and carry no one's cookies. */
export function refuseCrossSiteWrite({ req }: Context, next: Next): Promise<void> {
  if (["GET", "HEAD", "OPTIONS"].includes(req.method)) return next();
  const site = req.header("sec-fetch-site");
  const origin = req.header("origin");
  const isOwn = site
    ? site === "same-origin" || site === "none"
    : origin === undefined || URL.parse(origin)?.host === currentRequest().url.host;
  const { origins } = currentSite().settings.cors;
  // Under `*`, a browser sends a write that needs a preflight only without the visitor's login.
  const needsPreflight =
    req.method !== "POST" || /^application\/json\s*(;|$)/i.test(req.header("content-type") ?? "");
  const isAllowed = origins.includes(origin ?? "") || (origins.includes("*") && needsPreflight);
  if (!isOwn && !isAllowed) throw new HttpError(403, t("error.cross.site"));
  return next();
}
