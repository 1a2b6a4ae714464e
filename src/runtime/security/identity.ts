import { digest } from "../http/sessions/session.js";
import { logFault } from "../support/log.js";
import { within } from "../support/context.js";
import { currentSite } from "../http/site.js";
import type { Policy } from "./rules.js";
import { Subject } from "./subject.js";
import type { Account, Realm } from "./types.js";

/** Who someone proved to be. This is what sessions and tokens hold; roles are looked up afresh each time. */
export type Identity = {
  /** One for each realm that vouched. Only those grant anything: a namesake in another is someone else. */
  claims: { realm: string; principal: string; stamp: string }[];
  /** Tells this login from the account's later ones. */
  loginId?: string;
};

export function currentPolicy(): Policy {
  const { policy } = currentSite();
  if (!policy)
    throw new Error("The app has no config/security.ts. Run: sangreal security-quick-start");
  return policy;
}

const stampOf = ({ credentials = "" }: Account): string => digest(credentials);

/** Undefined unless every one of the accounts is in good standing. */
export async function identityOf(vouched: [Realm, string][]): Promise<Identity | undefined> {
  const claims: Identity["claims"] = [];
  for (const [realm, principal] of vouched) {
    const account = await realm.accountOf(principal);
    if (!account) return undefined;
    claims.push({ realm: realm.name, principal, stamp: stampOf(account) });
  }
  return claims.length > 0 ? { claims } : undefined;
}

/** Undefined once an account is gone, blocked or has new credentials. */
export async function subjectOf(
  { claims }: Identity,
  isRemembered = false,
): Promise<Subject | undefined> {
  const accounts: Account[] = [];
  for (const { realm, principal, stamp } of claims) {
    const account = await currentPolicy()
      .realms.find(({ name }) => name === realm)
      ?.accountOf(principal);
    if (!account || stampOf(account) !== stamp) return undefined;
    accounts.push(account);
  }
  const [roles, permissions] = [
    accounts.flatMap((each) => each.roles),
    accounts.flatMap((each) => each.permissions),
  ];
  return new Subject({ principal: claims[0]?.principal, roles, permissions, isRemembered });
}

/** Asks the realms, as the strategy says. One that is broken does not stop another from letting someone in. */
export async function authenticate(
  username: string,
  password: string,
  only?: string,
): Promise<Identity | undefined> {
  const { strategy } = currentPolicy();
  const realms = currentPolicy().realms.filter(({ name }) => (only ?? name) === name);
  const vouched: [Realm, string][] = [];
  const faults: unknown[] = [];
  for (const realm of realms) {
    const principal = await realm
      .authenticate(username, password)
      .catch((error: unknown) => void faults.push(error));
    if (principal) vouched.push([realm, principal]);
    if (principal && strategy === "firstSuccessful") break;
  }
  const isEnough =
    strategy === "allSuccessful" ? vouched.length === realms.length : vouched.length > 0;
  faults.forEach(logFault);
  return isEnough ? identityOf(vouched) : undefined;
}

/** Runs `work` as an account of the first realm that has it. It checks nothing about who is asking. */
export async function runAs<Result>(
  principal: string,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  for (const realm of currentPolicy().realms) {
    const account = await realm.accountOf(principal);
    if (account) return within({ subject: new Subject({ ...account, principal }) }, work);
  }
  throw new Error(`No realm has a usable account named ${JSON.stringify(principal)}.`);
}
