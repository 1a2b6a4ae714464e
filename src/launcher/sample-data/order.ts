import { neededTargets } from "../../generators/tests/fixture.js";
import { isAssociation } from "../../model/members.js";
import type { Association, Member } from "../../model/types.js";
import { entityNamed, type Entity } from "../../runtime/records/entity.js";

export function canHaveRows({ spec }: Entity): boolean {
  return !spec.abstract && !spec.isView && !spec.isCommand;
}

/** Whether the link is made from this end. The other associations fill as their members are made. */
export function isLink(member: Member): member is Association {
  return member.kind === "reference" || (member.kind === "collection" && Boolean(member.joinTable));
}

/** The classes that can give an association its records, the target itself first. */
export function suppliersOf({ target }: Association): Entity[] {
  const named = entityNamed(target);
  return [...new Set([named, ...named.family])].filter(canHaveRows);
}

/** The class, and those without whose rows it can have none. */
function neededBy(entity: Entity): Set<Entity> {
  const found = new Set([entity]);
  for (const { members } of found) {
    for (const member of members.filter(isAssociation).filter(neededTargets))
      found.add(suppliersOf(member)[0] ?? entity);
  }
  return found;
}

/** Each class after those that it links to. In a circle, an optional link gives way. */
export function inDependencyOrder(entities: Entity[]): Entity[] {
  const ordered = new Set<Entity>();
  const visit = (entity: Entity, waiting: Entity[]): void => {
    if (ordered.has(entity)) return;
    const trail = [...waiting, entity];
    for (const target of entity.members.filter(isLink).flatMap(suppliersOf)) {
      if (![...neededBy(target)].some((each) => trail.includes(each))) visit(target, trail);
    }
    ordered.add(entity);
  };
  for (const entity of entities) visit(entity, []);
  return [...ordered].filter((each) => entities.includes(each));
}
