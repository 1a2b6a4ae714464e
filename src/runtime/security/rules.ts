import { messageOf, UserError } from "../../model/diagnostics.js";
import { suggest } from "../../model/suggest.js";
import type { SiteController } from "../http/controllers.js";
import { matchesPath } from "../routing/ant.js";
import { parseChain } from "./lists.js";
import { parsePermission } from "./permissions.js";
import type { Authenticator, Security, WrittenRule } from "./types.js";

/** These say how a request arrives or identifies itself. The others say who may have an action. */
const TRANSPORT_FILTERS = ["authcBasic", "authcBearer", "ssl", "logout", "noSessionCreation"];
const ACCESS_FILTERS = ["anon", "authc", "user", "roles", "perms", "rest"];
const STRATEGIES = ["atLeastOne", "firstSuccessful", "allSuccessful"];
const GUARD_WORDS = ["public", "guest", "user", "authenticated"];
const GUARD_KEYS = ["roles", "permissions", "any", "authenticated"];

export interface Rule {
  pattern: string;
  filters: { name: string; args: string[] }[];
}

/** The security settings, checked, with the rules of the realms after the app's own. */
export interface Policy extends Omit<Security, "rules"> {
  rules: Rule[];
}

function refuse(message: string, hint?: string, location = { file: "config/security.ts" }): never {
  throw new UserError([{ location, message, hint }]);
}

function toRule([pattern, chain, location]: WrittenRule, own: string[]): Rule {
  const known = [...ACCESS_FILTERS, ...TRANSPORT_FILTERS, ...own];
  try {
    if (!pattern.startsWith("/")) throw new SyntaxError("a pattern starts with /");
    const filters = parseChain(chain);
    for (const { name, args } of filters) {
      if (!known.includes(name))
        throw new SyntaxError(`there is no filter ${name}. ${suggest(name, known)}`);
      if (name === "perms" || name === "rest") args.forEach(parsePermission);
    }
    return { pattern: pattern.replace(/(?<=.)\/$/, ""), filters };
  } catch (error) {
    return refuse(`the rule for ${pattern}: ${messageOf(error)}`, undefined, location);
  }
}

export function policyOf(security: Security, files: Record<string, string>, root: string): Policy {
  const {
    realms,
    strategy = "atLeastOne",
    rules = {},
    filters = {},
    authenticators = {},
  } = security;
  const others = [...ACCESS_FILTERS, ...TRANSPORT_FILTERS, ...Object.keys(filters)];
  const taken = Object.keys(authenticators).find((name) => others.includes(name));
  if (taken) refuse(`the authenticator ${taken} has the name of a filter`, "Rename it.");
  if (!STRATEGIES.includes(strategy))
    refuse(`unknown strategy "${strategy}"`, suggest(strategy, STRATEGIES));
  if (new Set(realms.map(({ name }) => name)).size < realms.length)
    refuse("two realms have the same name");
  const written = [
    ...Object.entries(rules),
    ...realms.flatMap((realm) => realm.start?.(files, root) ?? []),
  ];
  return {
    ...security,
    strategy,
    rules: written.map((rule) => toRule(rule, Object.keys({ ...filters, ...authenticators }))),
  };
}

export function authenticatorNamed(
  { authenticators = {} }: Policy,
  name: string,
): Authenticator | undefined {
  return Object.hasOwn(authenticators, name) ? authenticators[name] : undefined;
}

/** Whether a rule says who may have an action, and not only how a request arrives or identifies itself. */
export function decides(policy: Policy, { filters }: Rule): boolean {
  return filters.some(
    ({ name }) => !TRANSPORT_FILTERS.includes(name) && !authenticatorNamed(policy, name),
  );
}

export function matchesAny({ pattern }: Rule, paths: string[]): boolean {
  return paths.some((path) => matchesPath(pattern, path));
}

/** A mistyped guard would otherwise leave an action with less protection than was meant. */
export function checkGuards({ type, actions }: SiteController, hasPolicy: boolean): void {
  const fail = (message: string, hint?: string): never => {
    throw new UserError(`${type.name}: ${message}`, hint);
  };
  const unknown = Object.keys(type.guards ?? {}).find((action) => !actions.has(action));
  if (unknown) fail(`guards names "${unknown}", which is not an action`, suggest(unknown, actions));
  for (const guard of [type.guard ?? [], Object.values(type.guards ?? {})].flat()) {
    if (!hasPolicy)
      fail(
        "it has guards, but the app has no config/security.ts",
        "Run: sangreal security-quick-start",
      );
    const [words, known] =
      typeof guard === "string" ? [[guard], GUARD_WORDS] : [Object.keys(guard), GUARD_KEYS];
    const typo = words.find((word) => !known.includes(word));
    if (typo) fail(`a guard cannot have "${typo}"`, suggest(typo, known));
    if (typeof guard === "object") guard.permissions?.forEach(parsePermission);
  }
}
