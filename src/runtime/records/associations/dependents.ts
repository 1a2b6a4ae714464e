import { isReference } from "../../../model/members.js";
import { storedIn } from "../../../model/storage.js";
import type { Reference } from "../../../model/types.js";
import { allEntities, entityNamed, type Entity } from "../entity.js";

/** A reference, with the class whose table holds it. */
export interface Dependent {
  entity: Entity;
  reference: Reference;
}

export const rootOf = (entity: Entity): Entity => entityNamed(entity.spec.root);

/** Every reference to the table of `target`. */
export function dependentsOf(target: Entity): Dependent[] {
  return allEntities().flatMap((entity) =>
    entity.members
      .filter(isReference)
      .filter(
        (reference) =>
          !entity.spec.isView &&
          entity.spec.table &&
          rootOf(entityNamed(reference.target)) === rootOf(target),
      )
      .filter((reference) => storedIn(entity.model, entity.spec, reference) === entity.spec)
      .map((reference) => ({ entity, reference })),
  );
}

/** The tables that a deletion from `start` can reach, each after those that own it. */
export function ownedTables(start: Entity): Entity[] {
  const seen = new Set<Entity>();
  const order: Entity[] = [];
  const visit = (table: Entity): void => {
    if (seen.has(table)) return;
    seen.add(table);
    for (const { entity, reference } of dependentsOf(table)) {
      if (reference.owned) visit(rootOf(entity));
    }
    order.unshift(table);
  };
  visit(rootOf(start));
  return order;
}
