import type { Target } from "../http/access-control.js";
import type { Guard } from "../http/controllers.js";
import { SELECTION_ACTION } from "../http/lists/selection.js";
import {
  conventionalPath,
  currentRequest,
  pathsOf,
  type RequestContext,
} from "../http/request-context.js";
import { currentSite } from "../http/site.js";
import type { Variables } from "../routing/router.js";
import type { Subject } from "../support/subject.js";
import { authenticatorNamed, decides, matchesAny, type Policy, type Rule } from "./rules.js";

// Who may have what. Every route to an action gets the same answer, because rules are matched
// against all of the action's addresses, and not only the one that was asked for.

export const AUTH_CONTROLLER = "auth";

/** `login` is for someone who might be let in after logging in. */
export type Verdict = "allow" | "login" | "forbid";
type Check = (subject: Subject) => Verdict | Promise<Verdict>;

/** An id in their path means nothing, so a permission for one record must not open them. */
const OF_ALL_RECORDS = ["index", "create", "save", "export", "import"];

const VERBS: Record<string, string[]> = {
  read: [
    "index",
    "show",
    "export",
    "download",
    "history",
    SELECTION_ACTION,
    "GET",
    "OPTIONS",
    "TRACE",
  ],
  create: ["create", "save", "POST", "MKCOL"],
  update: ["edit", "update", "reorder", "PUT", "PATCH"],
  delete: ["confirmDelete", "delete", "DELETE"],
};

function verbOf({ action = "", method }: Target): string {
  const verbFor = (word: string): string | undefined =>
    Object.keys(VERBS).find((verb) => VERBS[verb]?.includes(word));
  return verbFor(action) ?? verbFor(method) ?? method;
}

const holding =
  (test: (subject: Subject) => boolean): Check =>
  (subject) =>
    test(subject) ? "allow" : subject.isGuest ? "login" : "forbid";
const authenticated: Check = (subject) => (subject.isAuthenticated ? "allow" : "login");
const known = holding(({ isGuest }) => !isGuest);

export function demandsHeader(args: string[], method: string): boolean {
  const methods = args.map((each) => each.toUpperCase());
  // A form posts what a JSON client puts or deletes, so the methods that write count as one.
  const isListed = methods.some((each) => each === method || (each !== "GET" && method !== "GET"));
  return !args.includes("permissive") && (methods.length === 0 || isListed);
}

function checksOfFilter(
  { name, args }: Rule["filters"][number],
  target: Target,
  policy: Policy,
): Check[] {
  if (name === "authcBasic" || name === "authcBearer" || authenticatorNamed(policy, name))
    return demandsHeader(args, target.method) ? [authenticated] : [];
  switch (name) {
    case "anon":
    case "ssl":
    case "logout":
    case "noSessionCreation":
      return [];
    case "authc":
      return args.includes("permissive") ? [] : [authenticated];
    case "user":
      return [known];
    case "roles":
      return [known, holding((subject) => args.every((role) => subject.hasRole(role)))];
    case "perms":
    case "rest":
      return [
        known,
        holding((subject) =>
          args.every((each) =>
            subject.isPermitted(name === "rest" ? `${each}:${verbOf(target)}` : each),
          ),
        ),
      ];
    default:
      return [
        (subject) => {
          const passes = policy.filters?.[name]?.(subject, args, currentRequest().context.req.raw);
          const verdict = (result: unknown): Verdict =>
            holding(() => result === true)(subject) as Verdict;
          return passes instanceof Promise ? passes.then(verdict) : verdict(passes);
        },
      ];
  }
}

function checksOfGuard(guard: Guard): Check[] {
  if (guard === "public") return [];
  if (guard === "guest") return [({ isGuest }) => (isGuest ? "allow" : "forbid")];
  if (typeof guard === "string") return [guard === "user" ? known : authenticated];
  const holds = (items: readonly string[] = [], test: (item: string) => boolean): boolean =>
    guard.any && items.length > 0 ? items.some(test) : items.every(test);
  return [
    guard.authenticated ? authenticated : known,
    holding(
      (subject) =>
        holds(guard.roles, (role) => subject.hasRole(role)) &&
        holds(guard.permissions, (each) => subject.isPermitted(each)),
    ),
  ];
}

function addressesOf(
  { controller, action = "", path = "" }: Target,
  variables: Variables,
): string[] {
  if (!controller) return [path];
  const conventional = conventionalPath(controller.name, action, variables.id);
  return [conventional, ...currentSite().router.addresses(controller.name, action, variables)];
}

/** The rules that match, up to the first that decides. */
export function rulesFor(
  policy: Policy,
  target: Target,
  rules = policy.rules,
): { applied: Rule[]; isDecided: boolean } {
  if (rules.length === 0) return { applied: [], isDecided: false };
  const { id, ...others } = target.variables;
  const addresses = addressesOf(target, target.variables);
  // An id added to the path must not get round a rule, and a rule for the bare path opens no record.
  const bare = id === undefined ? [] : addressesOf(target, others);
  const last = rules.findIndex((rule) => decides(policy, rule) && matchesAny(rule, addresses));
  const candidates = last < 0 ? rules : rules.slice(0, last + 1);
  return {
    applied: candidates.filter((rule) => matchesAny(rule, [...addresses, ...bare])),
    isDecided: last >= 0,
  };
}

function checksFor(policy: Policy, target: Target): Check[] {
  const { controller, action = "", variables } = target;
  const { guards = {}, guard: classGuard } = controller?.type ?? {};
  const guard = Object.hasOwn(guards, action) ? guards[action] : classGuard;
  // No rule can close the way in.
  if (controller?.name === AUTH_CONTROLLER && (guard === "public" || guard === "guest"))
    return checksOfGuard(guard);
  const checksOf = ({ filters }: Rule): Check[] =>
    filters.flatMap((filter) => checksOfFilter(filter, target, policy));
  // Every link of a page is checked, so a rule that could change nothing is not matched.
  const telling = policy.rules.filter((rule) => decides(policy, rule) || checksOf(rule).length > 0);
  const { applied, isDecided } = rulesFor(policy, target, telling);
  const fromRules = applied.flatMap(checksOf);
  if (guard || isDecided) return [...fromRules, ...(guard ? checksOfGuard(guard) : [])];
  if (!controller) return [...fromRules, known];
  // It only reads the list. What it does to a row needs that action's own permission.
  if (action === SELECTION_ACTION)
    return [...fromRules, holding((subject) => subject.isPermitted([controller.name, "index"]))];
  const id = variables.id === undefined || OF_ALL_RECORDS.includes(action) ? [] : [variables.id];
  return [
    ...fromRules,
    holding((subject) => subject.isPermitted([controller.name, action, ...id])),
  ];
}

export async function verdictOn(
  policy: Policy,
  target: Target,
  subject: Subject,
): Promise<Verdict> {
  for (const check of checksFor(policy, target)) {
    const verdict = await check(subject);
    if (verdict !== "allow") return verdict;
  }
  return "allow";
}

/** For links, which cannot wait for an answer. */
export function isAllowedNow(policy: Policy, target: Target, subject: Subject): boolean {
  return checksFor(policy, target).every((check) => {
    const verdict = check(subject);
    if (verdict instanceof Promise) verdict.catch(() => undefined);
    return verdict === "allow";
  });
}

export function targetOf(request: RequestContext): Target {
  const { controller, action, variables, method } = request;
  return { controller, action, variables, method, path: pathsOf(request)[0] };
}
