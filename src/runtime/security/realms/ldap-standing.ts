import type { Entry } from "ldapts";
import { firstOf, valuesOf, type Directory } from "./ldap-directory.js";

// What an entry says about logins that were made earlier, when there is no password to bind with.

const COMPUTED_FLAGS = "msDS-User-Account-Control-Computed";
const FLAGS = { disabled: 0x2, lockedOut: 0x10, passwordExpired: 0x80_0000 };
/** Active Directory counts tenths of a microsecond from here. */
const WINDOWS_EPOCH = Date.UTC(1601, 0, 1);
const LOCKED_FOR_GOOD = "000001010000Z";
const PASSWORD_POLICY_CONTROL = "1.3.6.1.4.1.42.2.27.8.5.1";

/** These differ for a new entry under an old name. */
const OF_ENTRY = ["entryUUID", "objectGUID", "nsUniqueId"];
const OF_PASSWORD = ["pwdChangedTime", "pwdLastSet", "userPassword"];
const OF_ANY_CHANGE = ["entryCSN", "modifyTimestamp"];
const OF_POLICY = ["pwdAccountLockedTime", "pwdPolicySubentry", "pwdEndTime"];
const OF_ACTIVE_DIRECTORY = ["userAccountControl", COMPUTED_FLAGS, "lockoutTime", "accountExpires"];

export const STANDING_ATTRIBUTES = [
  OF_ENTRY,
  OF_PASSWORD,
  OF_ANY_CHANGE,
  OF_POLICY,
  OF_ACTIVE_DIRECTORY,
].flat();

/** NaN unless it is written as OpenLDAP writes times: 20300601120000Z. */
function timeOf(text: string): number {
  const parts = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\.\d+)?Z$/;
  return parts.test(text) ? Date.parse(text.replace(parts, "$1-$2-$3T$4:$5:$6Z")) : Number.NaN;
}

/** What an OpenLDAP server says of itself. Any other says nothing. */
async function openLdapRoot(directory: Directory, attribute: string): Promise<string[]> {
  const [root] = await directory.search(
    "",
    { objectClass: "OpenLDAProotDSE" },
    [attribute],
    "base",
  );
  return valuesOf(root, attribute);
}

function isBlockedInActiveDirectory(user: Entry): boolean {
  const numberIn = (attribute: string): number => Number(firstOf(user, attribute));
  const flags = numberIn("userAccountControl") | numberIn(COMPUTED_FLAGS);
  const expiry = numberIn("accountExpires");
  return (
    Object.values(FLAGS).some((flag) => flags & flag) ||
    // This stays set after a lockout has run out, so the computed flags come first.
    (firstOf(user, COMPUTED_FLAGS) === "" && numberIn("lockoutTime") > 0) ||
    (expiry > 0 && WINDOWS_EPOCH + expiry / 10_000 <= Date.now())
  );
}

/** An entry does not name the default policy, so the longest lockout of any that can be read counts. */
async function lockoutSeconds(directory: Directory, user: Entry): Promise<number> {
  const base =
    firstOf(user, "pwdPolicySubentry") ||
    (await openLdapRoot(directory, "namingContexts")).find((suffix) =>
      user.dn.toLowerCase().endsWith(suffix.toLowerCase()),
    );
  if (!base) return Infinity;
  const { NoSuchObjectError } = await import("ldapts");
  const policies = await directory
    .search(base, { pwdLockout: "TRUE" }, ["pwdLockoutDuration"])
    .catch((error: unknown) => {
      if (error instanceof NoSuchObjectError) return [];
      throw error;
    });
  const durations = policies.map((each) => Number(firstOf(each, "pwdLockoutDuration")) || Infinity);
  return durations.length > 0 ? Math.max(...durations) : Infinity;
}

/** Whether the account is disabled, expired or locked at this moment. */
export async function isBlocked(directory: Directory, user: Entry): Promise<boolean> {
  if (isBlockedInActiveDirectory(user) || timeOf(firstOf(user, "pwdEndTime")) <= Date.now())
    return true;
  // The time stays in the entry after the lock has run out, until the next login.
  const locked = firstOf(user, "pwdAccountLockedTime");
  if (locked === "") return false;
  if (locked === LOCKED_FOR_GOOD) return true;
  const hasRunOut = timeOf(locked) + (await lockoutSeconds(directory, user)) * 1000 <= Date.now();
  return !hasRunOut;
}

/** Text that changes with the password, and when the name passes to another entry. */
export async function credentialsOf(directory: Directory, user: Entry): Promise<string> {
  // A password policy dates the next change. It also writes each wrong guess into the entry, which must end nothing.
  const showsPasswordChanges =
    OF_PASSWORD.some((attribute) => firstOf(user, attribute)) ||
    (await openLdapRoot(directory, "supportedControl")).includes(PASSWORD_POLICY_CONTROL);
  const attributes = [...OF_ENTRY, ...(showsPasswordChanges ? OF_PASSWORD : OF_ANY_CHANGE)];
  return JSON.stringify([user.dn, ...attributes.map((each) => valuesOf(user, each))]);
}

/** The same, as logins stored by 0.1.0 have it. */
export function formerCredentialsOf(user: Entry): string {
  return [user.dn, firstOf(user, "pwdChangedTime"), firstOf(user, "pwdLastSet")].join();
}
