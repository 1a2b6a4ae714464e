import { sql } from "kysely";
import { memberAt } from "../../../model/members.js";
import type { Reference, SortKey } from "../../../model/types.js";
import { isScalar, isText, valueType } from "../../../model/value-types/index.js";
import { dialect } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import { allOf, column, columnsEqual, MAIN } from "../../database/fragments.js";
import { entityNamed, type Entity } from "../entity.js";
import { QueryError } from "../errors.js";
import { keyColumnsOf } from "../ids.js";
import { rowsAs } from "../layout.js";
import { mayLeadOutOfSight } from "../scopes/rules.js";
import { refersToVisible, type Visibility } from "../scopes/visibility.js";

/** The terms of an `order by`. The key comes last, so that paging never repeats or skips a row. */
export function orderTerms(entity: Entity, keys: SortKey[], visible: Visibility): Sql[] {
  const last = keys.at(-1)?.order ?? "asc";
  const all = keys.some(({ path }) => path === "id")
    ? keys
    : [...keys, { path: "id", order: last }];
  return all.flatMap(({ path, order }) => {
    const direction = order === "desc" ? "desc" : "asc";
    // Where no value is absent, saying where they go would only keep an index from being used.
    const isAlwaysSet =
      path === "id" ||
      entity.members.some((each) => each.path === path && each.kind === "value" && !each.optional);
    const suffix = sql.raw(direction + (isAlwaysSet ? "" : dialect().nulls[direction]));
    return sortValues(entity, MAIN, path, visible).map((value): Sql => sql`${value} ${suffix}`);
  });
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
  const stored = column(alias, member.column);
  if (valueType(member).column === "decimal") return dialect().sorting.decimalOrder(stored);
  return [
    isText(member) && valueType(member).column !== "blob" ? dialect().textOrder(stored) : stored,
  ];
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
  const path = rest || target.labelProperty?.path;
  if (!path && !isVisible) return reference.columns.map((name) => column(alias, name));
  const inner = `${alias}r`;
  const joined = allOf([
    columnsEqual(inner, keyColumnsOf(target), alias, reference.columns),
    isVisible,
  ]);
  return sortValues(target, inner, path ?? "id", visible).map(
    (value) => sql`(select ${value} from ${rowsAs(target, inner)} where ${joined})`,
  );
}
