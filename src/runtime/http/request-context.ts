import type { Context } from "hono";
import type { Route } from "../routing/routes.js";
import { currentScope } from "../support/context.js";
import type { Identity } from "../security/identity.js";
import type { Subject } from "../security/subject.js";
import { StoredSession } from "./sessions/session.js";
import type { Body } from "./binding/body.js";
import { visitorsUrl } from "./origin.js";
import { currentSite, type SiteController } from "./site.js";
import { localeOf } from "./cookies.js";

export interface Notice {
  kind: "success" | "error";
  text: string;
}

/** One request, and what is learnt about it on the way to its response. */
export interface RequestContext {
  context: Context;
  /** GET for a HEAD request. */
  method: string;
  url: URL;
  /** The path within the app, without its base path; empty if it lies outside. */
  path: string;
  /** That path, decoded. */
  segments: string[];
  locale: string;
  wantsJson: boolean;
  session: StoredSession;
  subject?: Subject;
  /** Absent where the subject comes from an Authorization header. */
  identity?: Identity;
  route?: Route;
  controller?: SiteController;
  action?: string;
  /** The variables in the path, such as `id`. */
  variables: Record<string, string>;
  /** The body as it was sent, and as it was understood. */
  bytes?: Buffer;
  body?: Body;
  /** Shown at the top of the page. */
  notice?: Notice;
  /** For the page after a redirect. */
  flash?: string;
  /** A page that was made with the security headers, since adding them afterwards is slow. */
  protectedPage?: Response;
  /** `Set-Cookie` headers for the response. */
  cookies: string[];
}

export function requestContextFor(context: Context): RequestContext {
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
    locale: localeOf({ url, context }),
    wantsJson:
      /^\/api(\/|$)/.test(path) ||
      !router.routes.errors ||
      context.req.header("content-type")?.startsWith("application/json") === true,
    session: new StoredSession(store, settings.session.idleMinutes * 60_000),
    variables: {},
    cookies: [],
  };
}

export function currentRequest(): RequestContext {
  const { request } = currentScope();
  if (!request) throw new Error("This can only be used while a request is being answered.");
  return request;
}

/** Where an action is by the convention. */
export function conventionalPath(controller: string, action: string, id?: string | number): string {
  return `/${controller}/${action}${id === undefined ? "" : `/${String(id).replaceAll("/", "%2F")}`}`;
}

/** The path that was asked for and, for an action, its conventional one. */
export function pathsOf({ segments, controller, action, variables }: RequestContext): string[] {
  const asked = `/${segments.map((each) => each.replaceAll("/", "%2F")).join("/")}`;
  return controller && action
    ? [asked, conventionalPath(controller.name, action, variables.id)]
    : [asked];
}
