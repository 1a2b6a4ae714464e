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
import { entityNamed, type Entity } from "../entity.js";
import { keyColumnsOf } from "../ids.js";
import { rowsAs } from "../layout.js";
import { hasOwnScope, isScoped, scopeRulesOf } from "./rules.js";

// How a scope passes down through `BelongsTo`, whoever is looking.

export const isNull = ({ columns }: Reference): Sql =>
  allOf(columns.map((name) => sql`${column(MAIN, name)} is null`));

const leadsToScoped = ({ target }: Reference): boolean => isScoped(entityNamed(target));

/** A subclass can only add rules, so one with as many as its parent has the same. */
function shapeOf(entity: Entity): string {
  const { declaring, owners, parents } = scopeRulesOf(entity);
  return [entity.spec.scopedBy?.path, declaring.length, owners.length, parents.length].join(" ");
}

/** Judges each row by its own subclass. */
export function bySubclass(entity: Entity, conditionOf: (entity: Entity) => Sql): Sql {
  const { discriminator } = entity.spec;
  const others = entity.family.filter((each) => shapeOf(each) !== shapeOf(entity));
  if (!discriminator || others.length === 0) return conditionOf(entity);
  const isOneOf = (classes: Entity[]): Sql =>
    keyIn(
      MAIN,
      [discriminator.column],
      classes.map(({ spec }) => [spec.discriminator?.value]),
    );
  return anyOf([
    allOf([negate(isOneOf(others)), conditionOf(entity)]),
    ...others.map((each) => allOf([isOneOf([each]), conditionOf(each)])),
  ]);
}

/** Of a row with no parent. One that relies on optional owners and has none would otherwise be everyone's. */
export function hasNeededOwner(entity: Entity): Sql | undefined {
  const { owners, parents } = scopeRulesOf(entity);
  // A row that could itself be the parent is the top of a tree, and lacks nothing.
  const unlike = parents.filter(({ target }) => !entityNamed(target).family.includes(entity));
  const reliesOnOwners = !hasOwnScope(entity) && [...owners, ...unlike].some(leadsToScoped);
  if (!reliesOnOwners || owners.some(({ optional }) => !optional)) return undefined;
  return negate(allOf([...owners, ...unlike.filter((each) => !leadsToScoped(each))].map(isNull)));
}

/** Walking a tree is slow, and is spared where each row says for itself whose it is. */
export function parentsToFollow(entity: Entity): Reference[] {
  const { declaring, owners, parents } = scopeRulesOf(entity);
  const isAnchored =
    entity.spec.scopedBy !== undefined ||
    owners.some((each) => !each.optional && entityNamed(each.target).spec.scopedBy);
  return isAnchored && declaring.length === 0 ? [] : parents.filter(leadsToScoped);
}

/**
 * For a table whose rows own each other: those that meet `conditionOf`, as do all above them.
 * `depth` keeps the names of nested queries apart.
 */
export function inVisibleTree(
  root: Entity,
  conditionOf: (entity: Entity) => Sql,
  depth: number,
): Sql {
  const key = keyColumnsOf(root);
  const ownKey = columnList(MAIN, key);
  const select = sql`select ${ownKey} from ${rowsAs(root, MAIN)}`;
  const isChild = (entity: Entity): Sql =>
    anyOf(parentsToFollow(entity).map(({ columns }) => columnsEqual(MAIN, columns, "up", key)));
  const isAtOrBelow = (name: string, top: Sql, child: Sql): Sql =>
    sql`(${ownKey}) in (with recursive ${sql.id(name)} as (
      ${select} where ${top} union ${select} join ${tableAs(name, "up")} on ${child}
    ) select * from ${sql.id(name)})`;

  const isReached = isAtOrBelow(
    `sangreal_visible_${depth}`,
    bySubclass(root, (each) =>
      allOf([conditionOf(each), hasNeededOwner(each), ...parentsToFollow(each).map(isNull)]),
    ),
    bySubclass(root, (each) => allOf([isChild(each), conditionOf(each)])),
  );
  if (root.family.every((each) => parentsToFollow(each).length <= 1)) return isReached;
  // One visible parent is enough to reach a row, whose other may be hidden.
  return negate(
    isAtOrBelow(`sangreal_hidden_${depth}`, negate(isReached), bySubclass(root, isChild)),
  );
}
