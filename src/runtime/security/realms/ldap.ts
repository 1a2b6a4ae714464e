import type { Entry } from "ldapts";
import { UserError } from "../../../model/diagnostics.js";
import type { Realm } from "../types.js";
import { Directory, firstOf, type DirectorySettings } from "./ldap-directory.js";
import {
  credentialsOf,
  formerCredentialsOf,
  isBlocked,
  STANDING_ATTRIBUTES,
} from "./ldap-standing.js";

export interface LdapSettings extends DirectorySettings {
  userBase: string;
  /** `uid` by default; `sAMAccountName` for Active Directory. */
  usernameAttribute?: string;
  /** The `cn` of each group here that has the user as a member is a role. */
  groupBase?: string;
  /** By role. */
  permissions?: Record<string, string[]>;
}

function checkEncryption({ url, startTls, ca }: LdapSettings): void {
  const refuse = (message: string, hint: string): never => {
    const location = { file: "config/security.ts" };
    throw new UserError([{ location, message: `ldapRealm: ${message}`, hint }]);
  };
  const isLdaps = /^ldaps:/i.test(url);
  if (isLdaps && startTls) refuse("ldaps:// is encrypted already", "Remove startTls.");
  if (ca === undefined) return;
  if (!isLdaps && !startTls)
    refuse("it has a ca, but ldap:// is not encrypted", "Add startTls: true, or use ldaps://.");
  if (!String(ca).includes("-----BEGIN"))
    refuse("ca is not a PEM certificate", 'Give the text, as in: ca: readFileSync("ca.pem")');
}

/**
 * A realm of the users in an LDAP directory. It finds the user by a search, then binds as them. A
 * name never becomes part of a DN or of a filter's text.
 *
 * @example
 * ldapRealm({ url: "ldaps://ldap.example.com", userBase: "ou=people,dc=example,dc=com" });
 */
export function ldapRealm(settings: LdapSettings): Realm {
  const { url, userBase, usernameAttribute = "uid", groupBase, permissions = {} } = settings;

  async function findUser(directory: Directory, name: string): Promise<Entry | undefined> {
    const attributes = [usernameAttribute, ...STANDING_ATTRIBUTES];
    const [user, other] = await directory.search(
      userBase,
      { [usernameAttribute]: name },
      attributes,
    );
    return other ? undefined : user;
  }

  async function rolesOf(directory: Directory, { dn }: Entry, name: string): Promise<string[]> {
    if (!groupBase) return [];
    const having = { member: dn, uniqueMember: dn, memberUid: name };
    return (await directory.search(groupBase, having, ["cn"])).map((group) => firstOf(group, "cn"));
  }

  return {
    name: `${url}/${userBase}`,

    start() {
      checkEncryption(settings);
      return [];
    },

    authenticate: (username, password) =>
      Directory.open(settings, async (directory) => {
        const user = await findUser(directory, username);
        // Only the directory knows whether a lock still holds. An unknown name costs a bind too.
        const isRight = await directory.accepts(user?.dn ?? userBase, password);
        return user && isRight ? firstOf(user, usernameAttribute) : undefined;
      }),

    accountOf: (principal) =>
      Directory.open(settings, async (directory) => {
        const user = await findUser(directory, principal);
        if (!user || (await isBlocked(directory, user))) return undefined;
        const roles = await rolesOf(directory, user, principal);
        return {
          roles,
          permissions: roles.flatMap((role) =>
            Object.hasOwn(permissions, role) ? (permissions[role] ?? []) : [],
          ),
          credentials: await credentialsOf(directory, user),
          formerCredentials: formerCredentialsOf(user),
        };
      }),
  };
}
