import { isInline } from "../../model/inline.js";
import type { Collection } from "../../model/types.js";
import { entityNamed, entityOf, type Entity } from "../records/entity.js";
import type { DomainRecord, Id } from "../records/record.js";
import type { Variables } from "../routing/router.js";
import { withheldMembers } from "./disclosure.js";
import { currentRequest } from "./request-context.js";
import { controllerFor, currentSite } from "./site.js";

/**
 * A row takes the permission that its own controller would ask for. Where the class has no such
 * action, the owner's permission is enough.
 */
export function mayDoToRow(
  entity: Entity,
  action: "index" | "save" | "update" | "delete",
  id?: Id,
): boolean {
  const { access } = currentSite();
  const controller = access.isEnforced && controllerFor(entity, action);
  if (!controller) return true;
  const variables: Variables = { ...currentRequest().variables };
  if (id === undefined) delete variables.id;
  else variables.id = String(id);
  const method = action === "index" ? "GET" : "POST";
  return access.allows({ controller, action, method, variables });
}

export function maySeeRows(owner: DomainRecord, collection: Collection): boolean {
  return (
    !withheldMembers(owner).includes(collection) &&
    mayDoToRow(entityNamed(collection.target), "index")
  );
}

/** Whether the owner's constraints let a request change the rows. */
export function acceptsRows(owner: DomainRecord, collection: Collection): boolean {
  const { bindable, editable } = entityOf(owner).rulesOf(collection);
  const rule: unknown = bindable ?? true;
  const isGranted = (typeof rule === "function" ? rule(owner) : rule) === true;
  return isInline(collection) && isGranted && editable !== false;
}
