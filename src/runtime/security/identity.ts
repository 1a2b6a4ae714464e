import { HttpError } from "../http/http-error.js";
import { currentSite } from "../http/site.js";
import { unscoped, VIEWER } from "../records/scopes/viewer.js";
import { logFault } from "../support/log.js";
import type { Identity, Subject } from "../support/subject.js";
import { digest } from "../support/tokens.js";
import { OutageError } from "./outage.js";
import { currentPolicy } from "./state.js";
import { ASSUMED_SUBJECT, GrantedSubject, type AccountName } from "./subject.js";
import type { Account, Realm } from "./types.js";

/** As long as an API token, which is the longest that any login lasts. */
export const MAX_LOGIN_MS = 10 * 365 * 86_400_000;

const stampOf = ({ credentials = "" }: Account): string => digest(credentials);

/** A realm is asked before anyone is known, so it has every row in sight. */
async function ask<Answer>(question: () => Promise<Answer>): Promise<Answer> {
  try {
    return await unscoped(question);
  } catch (error) {
    if (error instanceof HttpError) throw error;
    logFault(error);
    throw new OutageError(error);
  }
}

function accountIn(realm: Realm, principal: string): Promise<Account | undefined> {
  return ask(() => realm.accountOf(principal));
}

/** A stamp of the former kind is tied to the credentials at its first use, and ends when they change. */
async function isCurrent(
  { realm, stamp }: Identity["claims"][number],
  account: Account,
): Promise<boolean> {
  const current = stampOf(account);
  if (stamp === current) return true;
  if (account.formerCredentials === undefined || stamp !== digest(account.formerCredentials))
    return false;
  const { databaseStore } = currentSite();
  const key = `stamp:${digest(`${realm}\n${stamp}`)}`;
  const tied = await databaseStore.get(key);
  if (tied === undefined) await databaseStore.set(key, current, MAX_LOGIN_MS);
  return (tied ?? current) === current;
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
export function subjectOf(
  { claims }: Identity,
  isRemembered = false,
): Promise<Subject | undefined> {
  return subjectOfAccounts(claims, isRemembered, isCurrent);
}

/** Undefined once an account is gone or blocked, or if `accepts` refuses it. */
export async function subjectOfAccounts<Claim extends AccountName>(
  claims: readonly Claim[],
  isRemembered = false,
  accepts?: (claim: Claim, account: Account) => Promise<boolean>,
): Promise<Subject | undefined> {
  const accounts: Account[] = [];
  for (const claim of claims) {
    const source = currentPolicy().realms.find(({ name }) => name === claim.realm);
    const account = source && (await accountIn(source, claim.principal));
    if (!account || (accepts && !(await accepts(claim, account)))) return undefined;
    accounts.push(account);
  }
  const [roles, permissions] = [
    accounts.flatMap((each) => each.roles),
    accounts.flatMap((each) => each.permissions),
  ];
  return new GrantedSubject(
    {
      principal: claims[0]?.principal,
      roles,
      permissions,
      tenant: accounts.find(({ tenant }) => tenant != null)?.tenant,
      userId: accounts.find(({ userId }) => userId != null)?.userId,
      isRemembered,
    },
    claims,
  );
}

/**
 * Asks the realms, as the strategy says. One that is down does not stop another from letting
 * someone in, unless `needsEveryAnswer`. If nobody is let in, its outage is thrown.
 */
export async function authenticate(
  username: string,
  password: string,
  { only, needsEveryAnswer }: { only?: string; needsEveryAnswer: boolean },
): Promise<Identity | undefined> {
  const { strategy } = currentPolicy();
  const realms = currentPolicy().realms.filter(({ name }) => (only ?? name) === name);
  const vouched: [Realm, string][] = [];
  let outage: OutageError | undefined;
  for (const realm of realms) {
    const principal = await ask(() => realm.authenticate(username, password)).catch(
      (error: HttpError) => {
        if (error.status >= 500)
          outage ??= error instanceof OutageError ? error : new OutageError(error);
      },
    );
    if (principal) vouched.push([realm, principal]);
    if (principal && strategy === "firstSuccessful" && !needsEveryAnswer) break;
  }
  const isEnough =
    strategy === "allSuccessful" ? vouched.length === realms.length : vouched.length > 0;
  if (outage && (needsEveryAnswer || !isEnough)) throw outage;
  if (!isEnough) return undefined;
  return identityOf(strategy === "firstSuccessful" ? vouched.slice(0, 1) : vouched);
}

/** The account of the first realm that has one of that name in good standing. */
export async function subjectNamed(principal: string): Promise<Subject | undefined> {
  for (const realm of currentPolicy().realms) {
    const account = await accountIn(realm, principal);
    if (account)
      return new GrantedSubject({ ...account, principal }, [{ realm: realm.name, principal }]);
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
