import { getCookie } from "hono/cookie";
import { setCookie } from "../http/cookies.js";
import { Params } from "../http/params.js";
import { currentRequest, type RequestContext } from "../http/request-context.js";
import { currentSite } from "../http/site.js";
import type { Identity } from "../support/subject.js";
import { digest, newToken } from "../support/tokens.js";
import { attemptLogin } from "./attempts.js";
import { subjectOf } from "./identity.js";
import { OutageError } from "./outage.js";
import { currentPolicy, SECURITY } from "./state.js";
import { GUEST } from "./subject.js";

const IDENTITY = "sangreal.identity";
const REMEMBER_ME = "rememberMe";
const TARGET = "targetUri";
const DAY = 86_400_000;
const TARGET_SECONDS = 1800;

const rememberKey = (token: string): string => `remember:${digest(token)}`;
const loginKey = ({ claims: [first] }: Identity): string =>
  `login:${digest(`${first?.realm}\n${first?.principal}`)}`;
const rememberTime = (): number => (currentPolicy().rememberDays ?? 30) * DAY;

const outages = new WeakMap<RequestContext, OutageError>();

/** Why the visitor's login could not be checked, unless the request has identified itself otherwise. */
export function outageOf(request: RequestContext): OutageError | undefined {
  return request.identity && outages.get(request);
}

/** Whether the login is to be kept. While its realm is down it is, and the visitor has a guest's rights. */
async function resume(
  request: RequestContext,
  identity: Identity,
  isRemembered: boolean,
): Promise<boolean> {
  if (
    currentPolicy().singleLogin &&
    (await currentSite().store.get(loginKey(identity))) !== identity.loginId
  )
    return false;
  try {
    const found = await subjectOf(identity, isRemembered);
    if (found) Object.assign(request, { identity, subject: found });
    return found !== undefined;
  } catch (error) {
    if (!(error instanceof OutageError)) throw error;
    outages.set(request, error);
    request.identity = identity;
    return true;
  }
}

/** Finds the subject from the session, or else from the remember-me cookie. */
export async function resumeLogin(request: RequestContext): Promise<void> {
  request.subject = await SECURITY.get().standIn?.();
  const identity = request.session.get<Identity>(IDENTITY);
  if (identity && (await resume(request, identity, false))) return;
  if (identity) request.session.clear();
  const token = getCookie(request.context, REMEMBER_ME);
  const remembered = token && (await currentSite().store.get(rememberKey(token)));
  if (token && !(remembered && (await resume(request, JSON.parse(remembered) as Identity, true))))
    await forget(request);
}

async function forget(request: RequestContext): Promise<void> {
  const token = getCookie(request.context, REMEMBER_ME);
  if (!token) return;
  await currentSite().store.delete(rememberKey(token));
  setCookie(request, REMEMBER_ME, "");
}

/** Starts a session under a new id. What the visitor had put into the old one stays, unless it was someone else's. */
export async function establish(proven: Identity, rememberMe = false): Promise<void> {
  const request = currentRequest();
  const { store } = currentSite();
  const identity = { ...proven, loginId: newToken() };
  await forget(request);
  if (request.identity && loginKey(request.identity) !== loginKey(identity))
    request.session.clear();
  request.session.renew();
  request.session.set(IDENTITY, identity);
  Object.assign(request, { identity, subject: await subjectOf(identity) });
  if (currentPolicy().singleLogin)
    await store.set(loginKey(identity), identity.loginId, Math.max(rememberTime(), 365 * DAY));
  if (!rememberMe) return;
  const token = newToken();
  await store.set(rememberKey(token), JSON.stringify(identity), rememberTime());
  setCookie(request, REMEMBER_ME, token, Math.min(Math.ceil(rememberTime() / 1000), 400 * 86_400));
}

/**
 * Logs the visitor in. Throws a `LoginError` if the credentials are wrong, or too many have been.
 * `realm` names the only one to ask.
 *
 * @example
 * await login(username, password, { rememberMe: true });
 * return this.redirect(takeLoginTarget());
 */
export async function login(
  username: string,
  password: string,
  { rememberMe = false, realm }: { rememberMe?: boolean; realm?: string } = {},
): Promise<void> {
  await establish(await attemptLogin(username, password, realm), rememberMe);
}

/** Makes the visitor a guest: empties the session, and forgets the remember-me cookie. */
export async function logout(): Promise<void> {
  const request = currentRequest();
  await forget(request);
  request.session.clear();
  Object.assign(request, { identity: undefined, subject: GUEST });
}

/** In a cookie, so that a visitor who is turned away costs the server nothing. */
export function saveTarget(request: RequestContext): void {
  const target = request.url.pathname + request.url.search;
  if (request.method === "GET" && target.length <= 2000)
    setCookie(request, TARGET, target, TARGET_SECONDS);
}

/** Where to go after logging in: the page that was asked for, if it is one of the app's own, or else home. */
export function takeLoginTarget(): string {
  const request = currentRequest();
  const saved = getCookie(request.context, TARGET);
  if (saved) setCookie(request, TARGET, "");
  const target = new Params(request).text(TARGET) || saved || "";
  return /^\/(?!\/)[\x21-\x7e]*$/.test(target) &&
    !target.includes("\\") &&
    !/\/\.\.?\//.test(target)
    ? target
    : "/";
}
