import { propertyName } from "../../model/names.js";
import type { Member } from "../../model/types.js";
import { entityOf, type Entity } from "../records/entity.js";
import type { DomainRecord } from "../records/record.js";
import { isStored } from "../records/state.js";
import type { Variables } from "../routing/router.js";
import { isAvailable } from "./links.js";
import { REQUEST } from "./request-context.js";
import { controllerFor, currentSite } from "./site.js";

// A permission for one class must not tell more of another than its pages show anyway.

/** Whether the subject may read a class's records, beyond their labels. */
export function mayList(entity: Entity): boolean {
  const { access } = currentSite();
  if (!access.isEnforced) return true;
  const controller = controllerFor(entity, "index");
  if (!controller) return access.subject().isPermitted([propertyName(entity.name), "index"]);
  return [false, true].some((api) => isAvailable({ controller: controller.name, api }));
}

/** What a subclass adds to a record that is served by a parent's controller, unless the subject has this action on the subclass too. */
export function withheldMembers(record: DomainRecord): Member[] {
  const { controller: serving, action = "", method = "GET", variables } = REQUEST.find() ?? {};
  const [entity, parent] = [entityOf(record), serving?.entity];
  if (!parent || parent === entity || !parent.family.includes(entity)) return [];
  const controller = controllerFor(entity, action);
  if (!controller || controller === serving) return [];
  const id: Variables = isStored(record) ? { id: String(record.id) } : {};
  const target = { controller, action, method, variables: { ...variables, ...id } };
  if (currentSite().access.allows(target)) return [];
  return entity.members.filter(({ name }) => !parent.members.some((each) => each.name === name));
}

/** A record's JSON, less what is withheld. */
export function withoutWithheld(record: DomainRecord, json: object): object {
  const names = withheldMembers(record).map(({ name }) => name);
  return names.length === 0
    ? json
    : Object.fromEntries(Object.entries(json).filter(([name]) => !names.includes(name)));
}
