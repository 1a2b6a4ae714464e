import type { Context } from "hono";
import type { Route } from "../routing/routes.js";
import { Key } from "../support/context.js";
import type { Identity, Subject } from "../support/subject.js";
import type { Body } from "./binding/body.js";
import type { SiteController } from "./controllers.js";
import type { StoredSession } from "./sessions/session.js";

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
  /** Where no route answers this method: those that the path does allow. */
  allowedMethods?: string[];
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
  /** Where a list ends, if the page that is being rendered was asked for rows beyond that. */
  lastPageUrl?: string;
  /** `Set-Cookie` headers for the response. */
  cookies: string[];
}

export const REQUEST = new Key<RequestContext>(
  "This can only be used while a request is being answered.",
);

export function currentRequest(): RequestContext {
  return REQUEST.get();
}

/**
 * Hono's `Context` for the request that is being answered. It has what a middleware has set, and
 * headers given to it go into the response.
 *
 * @example
 * const agent = httpContext().req.header("user-agent");
 */
export function httpContext(): Context {
  return currentRequest().context;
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
