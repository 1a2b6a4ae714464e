import type { Subject } from "./subject.js";

export interface Account {
  roles: string[];
  permissions: string[];
  /** Any text that changes when the credentials do. That ends the account's sessions and tokens. */
  credentials?: string;
}

/** Someone whom an OpenID provider vouches for. */
export interface OpenIdentity {
  issuer: string;
  subject: string;
  claims: Record<string, unknown>;
}

/** A source of accounts. */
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
  start?(files: Record<string, string>, root: string): [pattern: string, filters: string][];
}

/** An app's own filter. For links, one that is async counts as a refusal. */
export type Filter = (
  subject: Subject,
  args: string[],
  request: Request,
) => boolean | Promise<boolean>;

/** What an action, or every action of a controller, asks for in place of its permission. */
export type Guard =
  | "public"
  | "guest"
  | "user"
  | "authenticated"
  | {
      roles?: readonly string[];
      permissions?: readonly string[];
      /** One of each list is enough. */
      any?: boolean;
      /** Being remembered is not enough. */
      authenticated?: boolean;
    };

export interface OpenIdSettings {
  issuer: string;
  clientId: string;
  clientSecret?: string;
  /** By default, the callback action at the address that the visitor used. */
  redirectUri?: string;
  /** Gives an unknown identity a new user with no roles. */
  createUsers?: boolean;
}

/** The default export of `config/security.ts`. */
export interface Security {
  realms: Realm[];
  strategy?: "atLeastOne" | "firstSuccessful" | "allSuccessful";
  /** Filters by Ant pattern. The first that matches applies. */
  rules?: Record<string, string>;
  filters?: Record<string, Filter>;
  loginLimits?: { perAccount?: number; perAddress?: number; minutes?: number };
  rememberDays?: number;
  /** A login ends the account's others. */
  singleLogin?: boolean;
  openId?: OpenIdSettings;
}
