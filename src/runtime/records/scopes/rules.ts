import { isReference } from "../../../model/members.js";
import type { Reference } from "../../../model/types.js";
import { memoize } from "../../support/memoize.js";
import type { Subject } from "../../support/subject.js";
import { entityNamed, type Entity } from "../entity.js";
import type { Where } from "../query-types.js";
import { fieldsOf } from "../state.js";

/**
 * The type of `static scope`: which rows a subject may see. It gives a `where`, true for all rows
 * or false for none, and may be async. It holds for every finder, page and JSON route.
 *
 * @example
 * static scope: Scope<Post> = (subject) => subject.hasRole("editor") || { published: true };
 */
export type Scope<Owner> = (
  subject: Subject,
) => Where<Owner> | boolean | Promise<Where<Owner> | boolean>;

/** A class that declares a `static scope`. */
export interface ScopedType {
  name: string;
  scope(subject: Subject): unknown;
}

/** What narrows the rows of one class. */
export interface ScopeRules {
  /** The class and those of its parents that have a `static scope`. A row has to meet them all. */
  declaring: ScopedType[];
  /** The `BelongsTo` references to other tables. */
  owners: Reference[];
  /** Those to its own table. */
  parents: Reference[];
}

const rules = new WeakMap<Entity, ScopeRules>();
const scoped = new WeakMap<Entity, boolean>();

export function scopeRulesOf(entity: Entity): ScopeRules {
  return memoize(rules, entity, () => {
    const declaring: ScopedType[] = [];
    for (
      let type: object | null = entity.type;
      type;
      type = Object.getPrototypeOf(type) as object
    ) {
      if (Object.hasOwn(type, "scope") && typeof fieldsOf(type).scope === "function")
        declaring.push(type as ScopedType);
    }
    const all = entity.members
      .filter(isReference)
      .filter(({ owned, isScope }) => owned && !isScope);
    const parents = all.filter(({ target }) => entityNamed(target).spec.root === entity.spec.root);
    return { declaring, owners: all.filter((each) => !parents.includes(each)), parents };
  });
}

export function hasOwnScope(entity: Entity): boolean {
  return entity.spec.scopedBy !== undefined || scopeRulesOf(entity).declaring.length > 0;
}

/** Whether any row of the class or a subclass can be out of someone's sight. */
export function isScoped(entity: Entity): boolean {
  return memoize(scoped, entity, () => {
    const reached = new Set(entity.family);
    for (const each of reached) {
      const { owners, parents } = scopeRulesOf(each);
      for (const { target } of [...owners, ...parents])
        for (const owner of entityNamed(target).family) reached.add(owner);
    }
    return [...reached].some(hasOwnScope);
  });
}

/** Whether a visible row can refer through it to a row that is out of sight. */
export function mayLeadOutOfSight({ name, owned, isScope, target }: Reference): boolean {
  const entity = entityNamed(target);
  if (isScope || !isScoped(entity)) return false;
  // An owner is visible whenever its row is, but a parent is not always looked at.
  const isParent = (each: Entity): boolean =>
    scopeRulesOf(each).parents.some((parent) => parent.name === name);
  return !owned || entityNamed(entity.spec.root).family.some(isParent);
}
