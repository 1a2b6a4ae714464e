import { sql } from "kysely";
import type { Collection, Reference } from "../../../model/types.js";
import type { Sql } from "../../database/dialect.js";
import { allOf, columnList, columnsEqual, keyIn, MAIN, tableAs } from "../../database/fragments.js";
import { entityNamed, entityOf, type Entity } from "../entity.js";
import { keyColumnsOf, keyFromId } from "../ids.js";
import { rowsAs } from "../layout.js";
import { ofClass } from "../query/of-class.js";
import type { DomainRecord } from "../record.js";
import type { Visibility } from "../scopes/visibility.js";
import { linkOf } from "./links.js";

// Conditions on the records of an association's target.

export function isNoMemberOf(owner: DomainRecord, collection: Collection): Sql {
  const { table, ownerColumns, memberColumns, target } = linkOf(collection);
  const ownerKey = keyFromId(entityOf(owner), owner.id) ?? [];
  return sql`not exists (select 1 from ${tableAs(table, "link")}
    where ${keyIn("link", ownerColumns, [ownerKey])}
    and ${columnsEqual("link", memberColumns, MAIN, keyColumnsOf(target))})`;
}

/**
 * A few holders are best gathered first. For many, each target is looked up among them, so that a
 * query can end with the first targets that it finds.
 */
export function isReferredToBy(
  holder: Entity,
  { target, columns }: Reference,
  visible: Visibility,
  hasManyHolders = false,
): Sql {
  const key = keyColumnsOf(entityNamed(target));
  const references = sql`select ${columnList(MAIN, columns)} from ${rowsAs(holder, MAIN)}
    where ${allOf([ofClass(holder, MAIN), visible(holder)])}`;
  return hasManyHolders
    ? sql`exists (select 1 from (${references}) as link where ${columnsEqual("link", columns, MAIN, key)})`
    : sql`(${columnList(MAIN, key)}) in (${references})`;
}
