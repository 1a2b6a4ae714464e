/**
 * Whoever the code is running for.
 *
 * @example
 * if (subject().isPermitted(["race", "edit", race.id])) showEditButton();
 */
export interface Subject {
  /** Their name; undefined for a guest. */
  readonly principal?: string;
  /** The id of their tenant, in an app that has tenants. */
  readonly tenant?: number | string;
  /** The id of their record in the app's user class, if they have one. */
  readonly userId?: number | string;
  /** Known by a remember-me cookie, not by credentials. */
  readonly isRemembered: boolean;
  /** Neither logged in nor remembered. */
  readonly isGuest: boolean;
  /** Neither a guest nor merely remembered. */
  readonly isAuthenticated: boolean;
  /** Whether they hold the role of exactly this name. */
  hasRole(role: string): boolean;
  /** Given as a list, each part is taken literally: `["race", "edit", id]`. */
  isPermitted(permission: string | readonly (string | number)[]): boolean;
  /** Ends the request as a guard would, unless the role is held. */
  checkRole(role: string): void;
  /** Ends the request as a guard would, unless the permission is held. */
  checkPermission(permission: string | readonly (string | number)[]): void;
}

/** Who someone proved to be. This is what sessions and tokens hold; roles are looked up afresh each time. */
export type Identity = {
  /** One for each realm that vouched. Only those grant anything: a namesake in another is someone else. */
  claims: { realm: string; principal: string; stamp: string }[];
  /** Tells this login from the account's later ones. */
  loginId?: string;
};
