import type { Context, Next } from "hono";
import { getCookie } from "hono/cookie";
import type { Target } from "../../http/access-control.js";
import { HttpError } from "../../http/http-error.js";
import { peerAddress } from "../../http/origin.js";
import { redirectTo } from "../../http/render.js";
import { currentRequest, type RequestContext } from "../../http/request-context.js";
import { answerWith } from "../../http/responses.js";
import { unscoped } from "../../records/scopes/viewer.js";
import { AUTH_CONTROLLER, rulesFor, targetOf } from "../access.js";
import { readAuthorization } from "../authorization-header.js";
import { subjectNamed } from "../identity.js";
import { logout } from "../login.js";
import { authenticatorNamed, type Rule } from "../rules.js";
import { currentPolicy } from "../state.js";

const isSsl = ({ name }: Rule["filters"][number]): boolean => name === "ssl";

/**
 * Runs the filters that say how a request arrives or identifies itself. `ssl` concerns any address
 * of the action; the others, the path as it was asked for.
 */
export async function runFilters(context: Context, next: Next): Promise<Response | void> {
  const request = currentRequest();
  const policy = currentPolicy();
  const filtersOf = (target: Target): Rule["filters"] =>
    rulesFor(policy, target).applied.flatMap((rule) => rule.filters);
  const target = targetOf(request);
  const filters = filtersOf({ ...target, controller: undefined });
  const ssl =
    request.url.protocol !== "https:" &&
    policy.rules.some((rule) => rule.filters.some(isSsl)) &&
    [...filters, ...filtersOf(target)].find(isSsl);
  if (ssl) {
    const secure = Object.assign(new URL(request.url), {
      protocol: "https:",
      port: ssl.args[0] ?? "",
    });
    return answerWith(context, redirectTo(secure.href, 308));
  }
  if (filters.some(({ name }) => name === "logout")) {
    if (request.method !== "POST") throw new HttpError(405, undefined, { Allow: "POST" });
    await logout();
    return answerWith(context, redirectTo("/", 303));
  }
  const hadSession = getCookie(context, "session") !== undefined;
  await runAuthenticators(request, filters);
  await readAuthorization(request, filters);
  await next();
  // No rule can close the way in, so a login still starts its session.
  const mayStartSession =
    request.controller?.name === AUTH_CONTROLLER ||
    !filters.some(({ name }) => name === "noSessionCreation");
  if (!mayStartSession && !hadSession) request.session.clear();
}

/** The first that names someone decides, in place of any session: a name with no account is a guest. */
async function runAuthenticators(request: RequestContext, filters: Rule["filters"]): Promise<void> {
  const { context } = request;
  for (const { name, args } of filters) {
    const authenticator = authenticatorNamed(currentPolicy(), name);
    const principal = await unscoped(() =>
      authenticator?.(context.req.raw, { peer: peerAddress(context), args }),
    );
    if (typeof principal !== "string" || principal === "") continue;
    Object.assign(request, { identity: undefined, subject: await subjectNamed(principal) });
    return;
  }
}
