import type { Context, Next } from "hono";
import { LOCALE } from "../../i18n/messages.js";
import { VIEWER } from "../../records/scopes/viewer.js";
import { Context as CallContext, currentContext } from "../../support/context.js";
import { REQUEST_ID } from "../../support/log.js";
import { wishedLocale } from "../locale.js";
import { visitorsUrl } from "../origin.js";
import { REQUEST, type RequestContext } from "../request-context.js";
import { StoredSession } from "../sessions/session.js";
import { currentSite } from "../site.js";

/** Lets all that follows, down to a view or a validator, ask about the request. */
export function requestContext(context: Context, next: Next): Promise<void> {
  const request = requestContextFor(context);
  return new CallContext(currentContext())
    .provide(REQUEST, request)
    .provide(REQUEST_ID, context.get("requestId"))
    .provide(LOCALE, request.locale)
    .provide(VIEWER, currentSite().access.subject)
    .run(next);
}

function requestContextFor(context: Context): RequestContext {
  const { settings, router, store } = currentSite();
  const url = visitorsUrl(context, settings);
  const isInside = `${url.pathname}/`.startsWith(`${settings.basePath}/`);
  // Whatever watches the process need not know where the app is mounted.
  const path = isInside
    ? url.pathname.slice(settings.basePath.length) || "/"
    : url.pathname === "/health"
      ? "/health"
      : "";
  return {
    context,
    method: context.req.method === "HEAD" ? "GET" : context.req.method,
    url,
    path,
    segments: [],
    locale: wishedLocale(context, url) ?? settings.locale,
    wantsJson:
      /^\/api(\/|$)/.test(path) ||
      !router.routes.errors ||
      context.req.header("content-type")?.startsWith("application/json") === true,
    session: new StoredSession(store, settings.session.idleMinutes * 60_000),
    variables: {},
    cookies: [],
  };
}
