import { HttpError } from "../http/http-error.js";
import { REQUEST } from "../http/request-context.js";
import type { Id } from "../records/record.js";
import { Key } from "../support/context.js";
import type { Subject } from "../support/subject.js";
import { covers, isPermission, parsePermission, type Permission } from "./permissions.js";
import { withScopedControllers } from "./scoped-permission.js";

export interface AccountName {
  realm: string;
  principal: string;
}

export interface Grants {
  principal?: string;
  roles?: readonly string[];
  permissions?: readonly string[];
  tenant?: Id;
  userId?: Id;
  /** Known by a remember-me cookie, not by credentials. */
  isRemembered?: boolean;
}

/** A part as a grant spells it. A `%` that would read as an escape is escaped too, so no two ids are spelt alike. */
function itemOf(part: string | number): string {
  return String(part)
    .replace(/[,:]|%(?=2[5c]|3a)/gi, encodeURIComponent)
    .toLowerCase();
}

/** A subject whose rights are a list of roles and wildcard permissions. */
export class GrantedSubject implements Subject {
  readonly principal?: string;
  readonly tenant?: Id;
  readonly userId?: Id;
  readonly isRemembered: boolean;
  /** Where the grants came from, so that they can be looked up again. */
  readonly accounts: readonly AccountName[];
  readonly #roles: readonly string[];
  readonly #permissions: Permission[];

  constructor(
    { principal, tenant, userId, roles = [], permissions = [], isRemembered = false }: Grants = {},
    accounts: readonly AccountName[] = [],
  ) {
    this.accounts = accounts.map((each) => ({ realm: each.realm, principal: each.principal }));
    this.principal = principal;
    this.tenant = tenant;
    this.userId = userId;
    this.isRemembered = isRemembered;
    this.#roles = roles;
    // A malformed grant gives nothing.
    this.#permissions = permissions
      .map((each) => each.trim())
      .filter(isPermission)
      .map(parsePermission)
      .map(withScopedControllers);
  }

  get isGuest(): boolean {
    return this.principal === undefined;
  }

  get isAuthenticated(): boolean {
    return !this.isGuest && !this.isRemembered;
  }

  hasRole(role: string): boolean {
    return this.#roles.includes(role);
  }

  isPermitted(permission: string | readonly (string | number)[]): boolean {
    const wanted =
      typeof permission === "string"
        ? parsePermission(permission)
        : permission.map((part) => [itemOf(part)]);
    return this.#permissions.some((held) => covers(held, wanted));
  }

  checkRole(role: string): void {
    if (!this.hasRole(role)) throw new HttpError(this.isGuest ? 401 : 403);
  }

  checkPermission(permission: string | readonly (string | number)[]): void {
    if (!this.isPermitted(permission)) throw new HttpError(this.isGuest ? 401 : 403);
  }
}

export const GUEST = new GrantedSubject();

/** Set by `runAs`. */
export const ASSUMED_SUBJECT = new Key<Subject>();

/**
 * The visitor of the current request, or whoever `runAs` names. Anywhere else, a guest.
 *
 * @example
 * subject().checkPermission("race:edit");
 */
export function subject(): Subject {
  return ASSUMED_SUBJECT.find() ?? REQUEST.find()?.subject ?? GUEST;
}
