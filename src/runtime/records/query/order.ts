import { sql } from "kysely";
import { memberAt } from "../../../model/members.js";
import { hasSortIndex, isLongText, sortKindOf } from "../../../model/sort-indexes.js";
import type { Property, Reference, SortKey } from "../../../model/types.js";
import { isScalar } from "../../../model/value-types/index.js";
import { dialect } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import { allOf, column, columnsEqual, MAIN } from "../../database/fragments.js";
import { entityNamed, type Entity } from "../entity.js";
import { QueryError } from "../errors.js";
import { keyColumnsOf } from "../ids.js";
import { rowsAs } from "../layout.js";
import { mayLeadOutOfSight } from "../scopes/rules.js";
import { refersToVisible, type Visibility } from "../scopes/visibility.js";

export interface Ordering {
  /** The terms of an `order by`. */
  order: Sql[];
  /** Set if, but for the id, it is one property: of the rows, or of targets that are all in sight. */
  sortedBy?: SortedBy;
}

export interface SortedBy {
  property: Property;
  through?: Reference;
  direction: SortKey["order"];
}

export function orderingOf(entity: Entity, keys: SortKey[], visible: Visibility): Ordering {
  const [only] = keys;
  const sortedBy = only && keys.length === 1 ? resolve(entity, only, visible) : undefined;
  return { order: orderTerms(entity, keys, visible), sortedBy };
}

function resolve(entity: Entity, key: SortKey, visible: Visibility): SortedBy | undefined {
  const [first = "", ...rest] = key.path.split(".");
  const head = memberAt(entity.members, first);
  const through = head?.kind === "reference" ? head : undefined;
  const owner = through ? entityNamed(through.target) : entity;
  if (through && mayLeadOutOfSight(through) && visible(owner)) return undefined;
  const path = through ? rest.join(".") || owner.labelProperty?.path : key.path;
  const property = path && path !== "id" ? memberAt(owner.members, path) : undefined;
  return property?.kind === "value" ? { property, through, direction: key.order } : undefined;
}

/** The terms of an `order by`. The key comes last, so that paging never repeats or skips a row. */
export function orderTerms(entity: Entity, keys: SortKey[], visible: Visibility): Sql[] {
  const last = keys.at(-1)?.order ?? "asc";
  const all = keys.some(({ path }) => path === "id")
    ? keys
    : [...keys, { path: "id", order: last }];
  return all.flatMap(({ path, order }) => {
    const isAlwaysSet =
      path === "id" ||
      entity.members.some((each) => each.path === path && each.kind === "value" && !each.optional);
    return directed(sortValues(entity, MAIN, path, visible), order, !isAlwaysSet);
  });
}

/** Where no value is absent, saying where they go would only keep an index from being used. */
export function directed(values: Sql[], order: SortKey["order"], mayBeAbsent = false): Sql[] {
  const direction = order === "desc" ? "desc" : "asc";
  const suffix = sql.raw(direction + (mayBeAbsent ? dialect().nulls[direction] : ""));
  return values.map((value): Sql => sql`${value} ${suffix}`);
}

function sortValues(entity: Entity, alias: string, path: string, visible: Visibility): Sql[] {
  if (path === "id") return keyColumnsOf(entity).map((name) => column(alias, name));
  const [first = "", ...rest] = path.split(".");
  const head = memberAt(entity.members, first);
  if (head?.kind === "reference") return throughReference(head, alias, rest.join("."), visible);
  const member = entity.member(path);
  if (member.kind !== "value" || !isScalar(member)) {
    throw new QueryError(`${entity.name} cannot be sorted by ${path}.`);
  }
  return propertyValues(entity, alias, member);
}

/** What a property is sorted by: the key that its index holds, wherever that puts all rows in order. */
export function propertyValues({ model }: Entity, alias: string, property: Property): Sql[] {
  const { sorting, textOrder } = dialect();
  const [stored, kind] = [column(alias, property.column), sortKindOf(property)];
  if (kind === "value") return [stored];
  const isIndexed = hasSortIndex(model, property);
  if (kind === "decimal")
    return isIndexed ? [sorting.indexKey(stored, kind)] : sorting.decimalOrder(stored);
  if (!isIndexed || sorting.unplacedText) return [textOrder(stored)];
  const key = sorting.indexKey(stored, kind);
  return sorting.cutsText && isLongText(property) ? [key, textOrder(stored)] : [key];
}

/** A reference by itself sorts by what its target is called. */
function throughReference(
  reference: Reference,
  alias: string,
  rest: string,
  visible: Visibility,
): Sql[] {
  const target = entityNamed(reference.target);
  const isVisible = mayLeadOutOfSight(reference)
    ? refersToVisible(alias, reference.columns, target, visible)
    : undefined;
  const path = rest || (target.labelProperty?.path ?? "id");
  if (path === "id" && !isVisible) return reference.columns.map((name) => column(alias, name));
  const inner = `${alias}r`;
  const joined = allOf([
    columnsEqual(inner, keyColumnsOf(target), alias, reference.columns),
    isVisible,
  ]);
  return sortValues(target, inner, path, visible).map(
    (value) => sql`(select ${value} from ${rowsAs(target, inner)} where ${joined})`,
  );
}
