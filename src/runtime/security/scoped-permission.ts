import { lineage } from "../../model/members.js";
import { SITE } from "../http/site.js";
import { entityNamed, type Entity } from "../records/entity.js";
import { hasOwnScope, scopeRulesOf } from "../records/scopes/rules.js";
import type { Permission } from "./permissions.js";

/** In a permission, it stands for the controllers of all classes whose rows belong to someone. */
const SCOPED = "@scoped";

/** A `static scope` alone does not count, since it may show one row to many tenants. */
function belongsToSomeone(entity: Entity, trail: Entity[] = []): boolean {
  if (entity.spec.scopedBy) return true;
  if (trail.includes(entity)) return false;
  const owners = scopeRulesOf(entity).owners.filter(({ target }) => target !== entity.name);
  const owned = owners.filter(({ target }) =>
    belongsToSomeone(entityNamed(target), [...trail, entity]),
  );
  if (owned.some(({ optional }) => !optional)) return true;
  return owned.length > 0 && owned.length === owners.length && !hasOwnScope(entity);
}

function isUserOrTenant({ model, name }: Entity): boolean {
  const { user, tenant } = model.security ?? {};
  return lineage(model, name).some((each) => each === user || each === tenant);
}

/** Adds the controllers that `@scoped` stands for today, so that a stored role covers later classes. */
export function withScopedControllers(permission: Permission): Permission {
  const [names = [], ...rest] = permission;
  if (!names.includes(SCOPED)) return permission;
  const controllers = [...(SITE.find()?.controllers.values() ?? [])].filter(
    ({ entity }) => entity && belongsToSomeone(entity) && !isUserOrTenant(entity),
  );
  return [[...names, ...controllers.map(({ name }) => name.toLowerCase())], ...rest];
}
