import type { AccessControl } from "../http/access-control.js";
import { findUrl } from "../http/links.js";
import { redirectTo } from "../http/render.js";
import type { RequestContext } from "../http/request-context.js";
import { AUTH_CONTROLLER, isAllowedNow, verdictOn } from "./access.js";
import { saveTarget } from "./login.js";
import { currentPolicy } from "./state.js";
import { subject } from "./subject.js";

export const OPEN_ACCESS: AccessControl = {
  isEnforced: false,
  subject,
  allows: () => true,
  permits: () => Promise.resolve(true),
  loginRedirect: () => undefined,
};

export const GUARDED_ACCESS: AccessControl = {
  isEnforced: true,
  subject,
  allows: (target) => isAllowedNow(currentPolicy(), target, subject()),
  permits: async (target) => (await verdictOn(currentPolicy(), target, subject())) === "allow",
  loginRedirect,
};

/** A person who has to log in is sent to do so, and comes back afterwards. */
function loginRedirect(request: RequestContext): Response | undefined {
  const isAtLogin = request.controller?.name === AUTH_CONTROLLER && request.action === "login";
  const target =
    !request.wantsJson && !isAtLogin && findUrl({ controller: AUTH_CONTROLLER, action: "login" });
  if (!target) return undefined;
  saveTarget(request);
  return redirectTo(target, 303);
}
