import type { Id } from "../records/record.js";
import type { Subject } from "../support/subject.js";

/** What a realm grants to one of its principals. */
export interface Account {
  roles: string[];
  permissions: string[];
  /** The id of the tenant whose rows the account sees. */
  tenant?: Id;
  /** The id of its record in the app's user class, for classes that are scoped by the user. */
  userId?: Id;
  /** Any text that changes when the credentials do. That ends the account's sessions and tokens. */
  credentials?: string;
  /** What `credentials` would be, had the realm not changed how it makes that text. It keeps older logins valid. */
  formerCredentials?: string;
}

/** Someone whom an OpenID provider vouches for. */
export interface OpenIdentity {
  issuer: string;
  subject: string;
  claims: Record<string, unknown>;
}

/** A URL rule, with the place to name if it is wrong. */
export type WrittenRule = [
  pattern: string,
  filters: string,
  location?: { file: string; line?: number; column?: number },
];

/** A source of accounts. One that cannot answer throws, and the visitor gets 503. */
export interface Realm {
  /** Tells it from the app's other realms, in sessions. */
  name: string;
  /** The principal, if the password is right. Neither argument is ever empty. */
  authenticate(username: string, password: string): Promise<string | undefined>;
  /** Asked on every request. Undefined if the account is gone, locked or disabled. */
  accountOf(principal: string): Promise<Account | undefined>;
  /** The principal that an identity is linked to. `linkTo` is the logged-in one that asked for a new link. */
  openIdPrincipal?(
    identity: OpenIdentity,
    options: { linkTo?: string; mayCreate: boolean },
  ): Promise<string | undefined>;
  /** Called once at start, with the app's `config/*.ini` files. It may give URL rules. */
  start?(files: Record<string, string>, root: string): WrittenRule[];
}

/** An app's own filter. For links, one that is async counts as a refusal. */
export type Filter = (
  subject: Subject,
  args: string[],
  request: Request,
) => boolean | Promise<boolean>;

/**
 * Says who a request comes from, or gives nothing if it does not know. A realm supplies that
 * principal's roles. `peer` is the address at the other end of the connection, whatever the headers say.
 *
 * @example
 * const proxy: Authenticator = (request, { peer }) =>
 *   peer === "10.0.0.2" ? request.headers.get("x-remote-user") : undefined;
 */
export type Authenticator = (
  request: Request,
  details: { peer: string; args: string[] },
) => string | null | undefined | Promise<string | null | undefined>;

export interface OpenIdSettings {
  issuer: string;
  clientId: string;
  clientSecret?: string;
  /** By default, the callback action at the address that the visitor used. */
  redirectUri?: string;
  /** Gives an unknown identity a new user with no roles. */
  createUsers?: boolean;
}

/**
 * The default export of `config/security.ts`.
 *
 * @example
 * export default {
 *   realms: [iniRealm("config/shiro.ini")],
 *   rules: { "/admin/**": "authc, roles[admin]" },
 * } satisfies Security;
 */
export interface Security {
  /** Where accounts come from, in the order in which they are asked. */
  realms: Realm[];
  /**
   * How many realms must accept a password. The default, `atLeastOne`, asks them all;
   * `firstSuccessful` stops at the first that accepts; `allSuccessful` needs every one.
   */
  strategy?: "atLeastOne" | "firstSuccessful" | "allSuccessful";
  /** Filters by Ant pattern. The first that matches applies. */
  rules?: Record<string, string>;
  /** The app's own filters, by the names under which `rules` use them. */
  filters?: Record<string, Filter>;
  /** Ways to identify a request, by the names under which `rules` use them. */
  authenticators?: Record<string, Authenticator>;
  /** How many logins may fail, and within how long. By default, 5 of each kind in 10 minutes. */
  loginLimits?: { perAccount?: number; perAddress?: number; minutes?: number };
  /** How often a form under `limitRate` may be sent. By default, in 10 minutes, 10 times from an address and 3 for a mailbox. */
  formLimits?: { perAddress?: number; perRecipient?: number; minutes?: number };
  /** How long "remember me" lasts: 30 days by default. */
  rememberDays?: number;
  /** A login ends the account's others. */
  singleLogin?: boolean;
  /** Lets visitors sign in through an OpenID Connect provider. */
  openId?: OpenIdSettings;
}
