import { sql } from "kysely";
import type { Reference } from "../../../model/types.js";
import type { Sql } from "../../database/dialect.js";
import {
  allOf,
  anyOf,
  column,
  columnList,
  columnsEqual,
  keyIn,
  MAIN,
  negate,
  tableAs,
} from "../../database/fragments.js";
import type { Subject } from "../../support/subject.js";
import { entityNamed, type Entity } from "../entity.js";
import { keyColumnsOf, keyFromId } from "../ids.js";
import { rowsAs } from "../layout.js";
import { whereCondition } from "../query/where.js";
import type { Id } from "../record.js";
import { hasOwnScope, isScoped, scopeRulesOf, type ScopedType } from "./rules.js";
import { restrictedViewer, unscoped } from "./viewer.js";
import { ALL_VISIBLE, refersTo, type Visibility } from "./visibility.js";

const TREE = "sangreal_tree";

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

const isNull = ({ columns }: Reference): Sql =>
  allOf(columns.map((name) => sql`${column(MAIN, name)} is null`));

function shapeOf(entity: Entity): string {
  const { declaring, owners } = scopeRulesOf(entity);
  return [entity.spec.scopedBy?.path, declaring.length, owners.length].join(" ");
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

  /** `trail` has the classes that led here through `BelongsTo`. Each row is judged by its own subclass. */
  of(entity: Entity, trail: string[]): Sql | undefined {
    if (!isScoped(entity)) return undefined;
    const { discriminator } = entity.spec;
    const others = entity.family.filter((each) => shapeOf(each) !== shapeOf(entity));
    if (!discriminator || others.length === 0) return this.ofClass(entity, trail);
    const isOneOf = (classes: Entity[]): Sql =>
      keyIn(
        MAIN,
        [discriminator.column],
        classes.map(({ spec }) => [spec.discriminator?.value]),
      );
    return anyOf([
      allOf([negate(isOneOf(others)), this.ofClass(entity, trail)]),
      ...others.map((each) => allOf([isOneOf([each]), this.ofClass(each, trail)])),
    ]);
  }

  /** A row is visible if it meets its class's own rules, and each owner that it has is visible. */
  private ofClass(entity: Entity, trail: string[]): Sql {
    const { root } = entity.spec;
    const { declaring, owners } = scopeRulesOf(entity);
    const own = allOf([
      this.byOwner(entity),
      ...declaring.map((type) => this.byRule(entity, type)),
    ]);
    // Where classes own each other in a circle, their own rules are all that can vouch for a row.
    if (trail.includes(root)) return hasOwnScope(entity) ? own : anyOf([]);

    const parents = owners.filter(({ target }) => entityNamed(target).spec.root === root);
    const others = owners.filter((each) => !parents.includes(each));
    const inherited = others.flatMap((reference) => {
      const target = entityNamed(reference.target);
      const condition = this.of(target, [...trail, root]);
      const isVisible = condition && refersTo(MAIN, reference.columns, target, condition);
      return isVisible
        ? reference.optional
          ? anyOf([isNull(reference), isVisible])
          : isVisible
        : [];
    });
    const each = allOf([own, ...inherited]);
    const needsOwner =
      !hasOwnScope(entity) && inherited.length > 0 && others.every(({ optional }) => optional);
    // A row that nothing owns would otherwise be everyone's.
    const hasOwner = needsOwner ? negate(allOf(others.map(isNull))) : undefined;
    const followsParent = parents.length > 0 && (needsOwner || declaring.length > 0);
    return followsParent ? inVisibleTree(entity, parents, each, hasOwner) : allOf([each, hasOwner]);
  }

  private byOwner(entity: Entity): Sql | undefined {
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

/** For a class that owns its own kind: the rows that meet `each`, as do all above them up to a top that meets `top`. */
function inVisibleTree(entity: Entity, parents: Reference[], each: Sql, top: Sql | undefined): Sql {
  const key = keyColumnsOf(entity);
  const select = sql`select ${columnList(MAIN, key)} from ${rowsAs(entity, MAIN)}`;
  const isChild = anyOf(parents.map(({ columns }) => columnsEqual(MAIN, columns, "up", key)));
  return sql`(${columnList(MAIN, key)}) in (with recursive ${sql.id(TREE)} as (
    ${select} where ${allOf([each, top, ...parents.map(isNull)])}
    union ${select} join ${tableAs(TREE, "up")} on ${isChild} where ${each}
  ) select * from ${sql.id(TREE)})`;
}
