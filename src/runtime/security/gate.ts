import type { IncomingMessage } from "node:http";
import { pathsOf, type RequestContext } from "../http/request-context.js";
import { HttpError } from "../http/http-error.js";
import { findUrl } from "../http/links.js";
import { redirectTo } from "../http/render.js";
import { AUTH_CONTROLLER, demandsHeader, rulesFor, verdictOn, type Target } from "./access.js";
import { attemptLogin } from "./attempts.js";
import { subjectOf, type Identity } from "./identity.js";
import { logout, saveTarget } from "./login.js";
import type { Policy, Rule } from "./rules.js";
import { subject } from "./subject.js";
import { identityOfToken } from "./tokens.js";

// What a request passes on its way to an action, in an app that has security.

const SCHEMES: Partial<
  Record<string, { name: string; read(credentials: string): Promise<Identity | undefined> }>
> = {
  authcBearer: { name: "Bearer", read: identityOfToken },
  authcBasic: {
    name: "Basic",
    read(credentials) {
      const [username = "", ...password] = Buffer.from(credentials, "base64").toString().split(":");
      return attemptLogin(username, password.join(":"));
    },
  },
};

/**
 * A proxy in front may read these otherwise than the router does. Only an id that a person
 * chose can need one of them.
 */
export function refuseAmbiguousPath({
  context,
  segments,
  controller,
  variables,
}: RequestContext): void {
  const { incoming } = (context.env ?? {}) as { incoming?: IncomingMessage };
  const wasResolved = /\\|\/(\.|%2e){1,2}(\/|$)/i.test(incoming?.url?.replace(/\?.*/s, "") ?? "");
  const isChosenId = (segment: string): boolean =>
    segment === variables.id && Boolean(controller?.entity?.spec.key.members.length);
  if (wasResolved || segments.some((each) => /[;\\/]/.test(each) && !isChosenId(each)))
    throw new HttpError(400);
}

function challenge(schemes: string[]): HttpError {
  return new HttpError(401, undefined, {
    "WWW-Authenticate": schemes.map((name) => `${name} realm="application"`).join(", "),
  });
}

async function readAuthorization(request: RequestContext, filters: Rule["filters"]): Promise<void> {
  const [sent = "", credentials = ""] =
    request.context.req.header("authorization")?.trim().split(/ +/) ?? [];
  const offered = filters.flatMap(({ name, args }) =>
    SCHEMES[name] ? [{ ...SCHEMES[name], args }] : [],
  );
  const scheme = offered.find(({ name }) => name.toLowerCase() === sent.toLowerCase());
  if (scheme) {
    const identity = await scheme.read(credentials).catch((error: unknown) => {
      if ((error as HttpError).status !== 401) throw error;
    });
    Object.assign(request, {
      identity: undefined,
      subject: identity && (await subjectOf(identity)),
    });
  }
  const demanded = offered.filter(
    (each) => each === scheme || demandsHeader(each.args, request.method),
  );
  if (demanded.length === 0 || subject().isAuthenticated) return;
  request.wantsJson = true;
  throw challenge([...new Set(demanded.map(({ name }) => name))]);
}

function targetOf(request: RequestContext): Target {
  const { controller, action, variables, method } = request;
  return { controller, action, variables, method, path: pathsOf(request)[0] };
}

/** `logout` and the Authorization header concern the path as it was asked for; `ssl`, any address of its action. */
export async function runFilters(
  policy: Policy,
  request: RequestContext,
): Promise<Response | undefined> {
  const filtersOf = (target: Target): Rule["filters"] =>
    rulesFor(policy, target).applied.flatMap((rule) => rule.filters);
  const target = targetOf(request);
  const filters = filtersOf({ ...target, controller: undefined });
  const ssl =
    request.url.protocol !== "https:" &&
    [...filters, ...filtersOf(target)].find(({ name }) => name === "ssl");
  if (ssl) {
    return redirectTo(
      Object.assign(new URL(request.url), { protocol: "https:", port: ssl.args[0] ?? "" }).href,
      308,
    );
  }
  if (filters.some(({ name }) => name === "logout")) {
    if (request.method !== "POST") throw new HttpError(405, undefined, { Allow: "POST" });
    await logout();
    return redirectTo("/", 303);
  }
  await readAuthorization(request, filters);
  return undefined;
}

export async function authorize(policy: Policy, request: RequestContext): Promise<void> {
  if (request.route?.redirect) return;
  const verdict = await verdictOn(policy, targetOf(request), subject());
  if (verdict !== "allow") throw verdict === "login" ? challenge(["Bearer"]) : new HttpError(403);
}

/** A person who has to log in is sent to do so, and comes back afterwards. */
export function loginRedirect(request: RequestContext): Response | undefined {
  const isAtLogin = request.controller?.name === AUTH_CONTROLLER && request.action === "login";
  const target =
    !request.wantsJson && !isAtLogin && findUrl({ controller: AUTH_CONTROLLER, action: "login" });
  if (!target) return undefined;
  saveTarget(request);
  return redirectTo(target, 303);
}
