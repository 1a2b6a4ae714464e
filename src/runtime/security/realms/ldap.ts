import type { Client, Entry } from "ldapts";
import type { Realm } from "../types.js";

const TIMEOUT = 5000;

export interface LdapSettings {
  /** `ldaps://…`, or `ldap://…` on a network that you trust. */
  url: string;
  /** The account that searches. With none, searches are anonymous. */
  bindDn?: string;
  bindPassword?: string;
  userBase: string;
  /** `uid` by default; `sAMAccountName` for Active Directory. */
  usernameAttribute?: string;
  /** The `cn` of each group here that has the user as a member is a role. */
  groupBase?: string;
  /** By role. */
  permissions?: Record<string, string[]>;
}

const firstOf = (entry: Entry, attribute: string): string => {
  const name = Object.keys(entry).find((key) => key.toLowerCase() === attribute.toLowerCase());
  return String([entry[name ?? ""]].flat()[0] ?? "");
};

/**
 * A realm of the users in an LDAP directory. It finds the user by a search, then binds as them. A
 * name never becomes part of a DN or of a filter's text.
 *
 * @example
 * ldapRealm({ url: "ldaps://ldap.example.com", userBase: "ou=people,dc=example,dc=com" });
 */
export function ldapRealm(settings: LdapSettings): Realm {
  const {
    url,
    bindDn,
    bindPassword,
    userBase,
    usernameAttribute = "uid",
    groupBase,
    permissions = {},
  } = settings;

  async function connected<Result>(work: (client: Client) => Promise<Result>): Promise<Result> {
    const client = new (await import("ldapts")).Client({
      url,
      timeout: TIMEOUT,
      connectTimeout: TIMEOUT,
    });
    try {
      if (bindDn) await client.bind(bindDn, bindPassword);
      return await work(client);
    } finally {
      await client.unbind().catch(() => undefined);
    }
  }

  async function search(
    client: Client,
    base: string,
    having: Record<string, string>,
    attributes: string[],
  ): Promise<Entry[]> {
    const { EqualityFilter, OrFilter } = await import("ldapts");
    const filters = Object.entries(having).map(
      ([attribute, value]) => new EqualityFilter({ attribute, value }),
    );
    return (await client.search(base, { filter: new OrFilter({ filters }), attributes }))
      .searchEntries;
  }

  async function findUser(client: Client, name: string): Promise<Entry | undefined> {
    const attributes = [
      usernameAttribute,
      "pwdAccountLockedTime",
      "userAccountControl",
      "pwdChangedTime",
      "pwdLastSet",
    ];
    const [user, other] = await search(client, userBase, { [usernameAttribute]: name }, attributes);
    const isBlocked =
      user &&
      (firstOf(user, "pwdAccountLockedTime") !== "" ||
        (Number(firstOf(user, "userAccountControl")) & 2) !== 0);
    return other || isBlocked ? undefined : user;
  }

  return {
    name: `${url}/${userBase}`,

    authenticate: (username, password) =>
      connected(async (client) => {
        const user = await findUser(client, username);
        try {
          // An unknown name costs a bind too.
          await client.bind(user?.dn ?? userBase, password);
          return user && firstOf(user, usernameAttribute);
        } catch (error) {
          if (!user || error instanceof (await import("ldapts")).InvalidCredentialsError)
            return undefined;
          throw error;
        }
      }),

    accountOf: (principal) =>
      connected(async (client) => {
        const user = await findUser(client, principal);
        if (!user) return undefined;
        const groups = groupBase
          ? await search(
              client,
              groupBase,
              { member: user.dn, uniqueMember: user.dn, memberUid: principal },
              ["cn"],
            )
          : [];
        const roles = groups.map((group) => firstOf(group, "cn"));
        return {
          roles,
          permissions: roles.flatMap((role) =>
            Object.hasOwn(permissions, role) ? (permissions[role] ?? []) : [],
          ),
          credentials: [
            user.dn,
            firstOf(user, "pwdChangedTime"),
            firstOf(user, "pwdLastSet"),
          ].join(),
        };
      }),
  };
}
