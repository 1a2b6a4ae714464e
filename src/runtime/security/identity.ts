import { unscoped, VIEWER } from "../records/scopes/viewer.js";
import { logFault } from "../support/log.js";
import type { Identity, Subject } from "../support/subject.js";
import { digest } from "../support/tokens.js";
import { currentPolicy } from "./state.js";
import { ASSUMED_SUBJECT, GrantedSubject } from "./subject.js";
import type { Account, Realm } from "./types.js";

const stampOf = ({ credentials = "" }: Account): string => digest(credentials);

/** A realm is asked before anyone is known, so it has every row in sight. */
function accountIn(realm: Realm, principal: string): Promise<Account | undefined> {
  return unscoped(() => realm.accountOf(principal));
}

/** Undefined unless every one of the accounts is in good standing. */
export async function identityOf(vouched: [Realm, string][]): Promise<Identity | undefined> {
  const claims: Identity["claims"] = [];
  for (const [realm, principal] of vouched) {
    const account = await accountIn(realm, principal);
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
    const source = currentPolicy().realms.find(({ name }) => name === realm);
    const account = source && (await accountIn(source, principal));
    if (!account || stampOf(account) !== stamp) return undefined;
    accounts.push(account);
  }
  const [roles, permissions] = [
    accounts.flatMap((each) => each.roles),
    accounts.flatMap((each) => each.permissions),
  ];
  return new GrantedSubject({
    principal: claims[0]?.principal,
    roles,
    permissions,
    tenant: accounts.find(({ tenant }) => tenant != null)?.tenant,
    userId: accounts.find(({ userId }) => userId != null)?.userId,
    isRemembered,
  });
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
    const principal = await unscoped(() => realm.authenticate(username, password)).catch(
      (error: unknown) => void faults.push(error),
    );
    if (principal) vouched.push([realm, principal]);
    if (principal && strategy === "firstSuccessful") break;
  }
  const isEnough =
    strategy === "allSuccessful" ? vouched.length === realms.length : vouched.length > 0;
  faults.forEach(logFault);
  return isEnough ? identityOf(vouched) : undefined;
}

/** The account of the first realm that has one of that name in good standing. */
export async function subjectNamed(principal: string): Promise<Subject | undefined> {
  for (const realm of currentPolicy().realms) {
    const account = await accountIn(realm, principal);
    if (account) return new GrantedSubject({ ...account, principal });
  }
  return undefined;
}

/**
 * Runs `work` as an account of the first realm that has it. It checks nothing about who is asking.
 *
 * @example
 * await runAs("admin", () => race.save());
 */
export async function runAs<Result>(
  principal: string,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const assumed = await subjectNamed(principal);
  if (assumed) return ASSUMED_SUBJECT.with(assumed, () => VIEWER.with(() => assumed, work));
  throw new Error(`No realm has a usable account named ${JSON.stringify(principal)}.`);
}
