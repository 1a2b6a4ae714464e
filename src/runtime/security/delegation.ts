import { HttpError } from "../http/http-error.js";
import { REQUEST } from "../http/request-context.js";
import type { Domain } from "../records/domain.js";
import { entityOf } from "../records/entity.js";
import { findOne } from "../records/query/finders.js";
import { restrictedViewer, unscoped } from "../records/scopes/viewer.js";
import { isStored } from "../records/state.js";
import { isPermission } from "./permissions.js";
import { subject } from "./subject.js";

// What lets a tenant look after its own users, without anyone gaining a right by it.

interface User extends Domain {
  username: string;
  permissions: string[];
  roles: { name: string }[];
}

/**
 * Whether the visitor holds a permission, and so may pass it on. Code that sees every row may grant any.
 *
 * @example
 * permissions: { validator: (all) => all.every(mayGrant) || "notHeld" },
 */
export function mayGrant(permission: string): boolean {
  const viewer = restrictedViewer();
  return !viewer || (isPermission(permission) && viewer.isPermitted(permission));
}

/**
 * Whether a request may set a user's name, password and rights: never the visitor's own, and without
 * `*` only through the users' own controller, where `checkNotOutranked` gets its say.
 *
 * @example
 * roles: { bindable: mayManageUser },
 */
export function mayManageUser(user: Domain & { username: string }): boolean {
  const visitor = subject();
  if (isStored(user) && visitor.principal === user.username) return false;
  if (visitor.isPermitted("*")) return true;
  const { controller } = REQUEST.find() ?? {};
  if (!controller?.entity?.family.includes(entityOf(user))) return false;
  const action = isStored(user) ? ["update", user.id] : ["save"];
  return visitor.isPermitted([controller.name, ...action]);
}

/**
 * Ends the request with 403 if a user, as stored, holds a role or a permission that the visitor lacks.
 *
 * @example
 * beforeDelete(): Promise<void> {
 *   return checkNotOutranked(this);
 * }
 */
export async function checkNotOutranked(user: Domain): Promise<void> {
  const viewer = restrictedViewer();
  if (!viewer || !isStored(user)) return;
  const query = { where: { id: user.id }, include: ["roles"] };
  const stored = (await unscoped(() => findOne(entityOf(user), query))) as User | null;
  if (!stored) return;
  const holdsAsMuch =
    stored.roles.every(({ name }) => viewer.hasRole(name)) && stored.permissions.every(mayGrant);
  if (!holdsAsMuch) throw new HttpError(403);
}
