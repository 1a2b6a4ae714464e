import { sql } from "kysely";
import type { Sql } from "../../database/dialect.js";
import { columnList, MAIN } from "../../database/fragments.js";
import type { Entity } from "../entity.js";
import { keyColumnsOf } from "../ids.js";
import { rowsAs } from "../layout.js";

/** The condition, on the alias `MAIN`, that keeps to a class's visible rows. Undefined if all are. */
export type Visibility = (entity: Entity) => Sql | undefined;

export const ALL_VISIBLE: Visibility = () => undefined;

/** Whether some columns hold the key of a row of `target` that meets `condition`, which is on `MAIN`. */
export function refersTo(
  alias: string | undefined,
  columns: string[],
  target: Entity,
  condition: Sql,
): Sql {
  const key = columnList(MAIN, keyColumnsOf(target));
  return sql`(${columnList(alias, columns)}) in (select ${key} from ${rowsAs(target, MAIN)} where ${condition})`;
}

export function refersToVisible(
  alias: string | undefined,
  columns: string[],
  target: Entity,
  visible: Visibility,
): Sql | undefined {
  const condition = visible(target);
  return condition && refersTo(alias, columns, target, condition);
}
