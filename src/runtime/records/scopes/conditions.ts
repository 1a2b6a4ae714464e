import type { Reference } from "../../../model/types.js";
import type { Sql } from "../../database/dialect.js";
import { allOf, anyOf, keyIn, MAIN } from "../../database/fragments.js";
import type { Subject } from "../../support/subject.js";
import { entityNamed, type Entity } from "../entity.js";
import { keyColumnsOf, keyFromId } from "../ids.js";
import { whereCondition } from "../query/where.js";
import type { Id } from "../record.js";
import { bySubclass, hasNeededOwner, inVisibleTree, isNull, parentsToFollow } from "./ownership.js";
import { hasOwnScope, isScoped, scopeRulesOf, type ScopedType } from "./rules.js";
import { restrictedViewer, unscoped } from "./viewer.js";
import { ALL_VISIBLE, refersTo, type Visibility } from "./visibility.js";

/**
 * Builds SQL with the current viewer's scopes. A `static scope` may be async, and only building shows
 * which are needed: so `build` runs again once they have answered.
 */
export async function withVisibility<Result>(
  build: (visible: Visibility) => Result,
): Promise<Result> {
  const viewer = restrictedViewer();
  if (!viewer) return build(ALL_VISIBLE);
  const conditions = new Conditions(viewer);
  for (;;) {
    const built = build((entity) => conditions.of(entity, []));
    if (conditions.unasked.size === 0) return built;
    await conditions.ask();
  }
}

/** One subject's scopes, as SQL. */
class Conditions {
  readonly unasked = new Set<ScopedType>();
  private readonly answers = new Map<ScopedType, object | boolean>();

  constructor(private readonly viewer: Subject) {}

  /** Unscoped, so that a scope can query its own class. */
  async ask(): Promise<void> {
    for (const type of this.unasked) {
      const answer = await unscoped(() => type.scope(this.viewer));
      if (
        typeof answer !== "boolean" &&
        (typeof answer !== "object" || !answer || Array.isArray(answer))
      )
        throw new TypeError(`${type.name}.scope must give a where, true or false.`);
      this.answers.set(type, answer);
    }
    this.unasked.clear();
  }

  /** `trail` has the roots of the classes that led here through `BelongsTo`. */
  of(entity: Entity, trail: string[]): Sql | undefined {
    if (!isScoped(entity)) return undefined;
    const { root } = entity.spec;
    // Where classes own each other in a circle, their own rules are all that can vouch for a row.
    if (trail.includes(root))
      return bySubclass(entity, (each) => (hasOwnScope(each) ? this.byOwnRules(each) : anyOf([])));
    const apartFromParents = (each: Entity): Sql =>
      allOf([this.byOwnRules(each), ...this.byOwners(each, [...trail, root])]);
    return entity.family.some((each) => parentsToFollow(each).length > 0)
      ? inVisibleTree(entityNamed(root), apartFromParents, trail.length)
      : bySubclass(entity, (each) => allOf([apartFromParents(each), hasNeededOwner(each)]));
  }

  private byOwnRules(entity: Entity): Sql {
    const { declaring } = scopeRulesOf(entity);
    return allOf([this.byScopedBy(entity), ...declaring.map((type) => this.byRule(entity, type))]);
  }

  /** Each owner that a row has must be visible. */
  private byOwners(entity: Entity, trail: string[]): Sql[] {
    return scopeRulesOf(entity).owners.flatMap((reference) => {
      const target = entityNamed(reference.target);
      const condition = this.of(target, trail);
      if (!condition) return [];
      const isVisible = refersTo(MAIN, reference.columns, target, condition);
      return reference.optional ? anyOf([isNull(reference), isVisible]) : isVisible;
    });
  }

  private byScopedBy(entity: Entity): Sql | undefined {
    const { scopedBy } = entity.spec;
    if (!scopedBy) return undefined;
    return leadsTo(
      entity,
      scopedBy.path,
      scopedBy.to === "tenant" ? this.viewer.tenant : this.viewer.userId,
    );
  }

  private byRule(entity: Entity, type: ScopedType): Sql | undefined {
    const answer = this.answers.get(type) ?? false;
    if (!this.answers.has(type)) this.unasked.add(type);
    if (typeof answer === "boolean") return answer ? undefined : anyOf([]);
    return whereCondition(entity, answer, ALL_VISIBLE);
  }
}

/** The rows from which a path of references leads to the record with this id. */
function leadsTo(entity: Entity, [name, ...rest]: string[], id: Id | undefined): Sql {
  const reference = name === undefined ? undefined : (entity.member(name) as Reference);
  const target = reference ? entityNamed(reference.target) : entity;
  const columns = reference?.columns ?? keyColumnsOf(entity);
  if (rest.length > 0) return refersTo(MAIN, columns, target, leadsTo(target, rest, id));
  const key = keyFromId(target, id);
  return keyIn(MAIN, columns, key ? [key] : []);
}
