import { isInline } from "../../../model/inline.js";
import type { Collection } from "../../../model/types.js";
import type { Domain } from "../../records/domain.js";
import { entityNamed, entityOf } from "../../records/entity.js";
import { findIds, membersOf } from "../../records/query/finders.js";
import { isStored } from "../../records/state.js";
import { loadRows } from "../binding/bind-rows.js";
import { withoutWithheld } from "../disclosure.js";
import { MAX_PAGE_SIZE } from "../list-query.js";
import { mayDoToRow, maySeeRows } from "../row-access.js";

/**
 * A record with the rows of its inline collections, and the ids in its others. One that is larger than a page is left out whole,
 * since a client that sent part of it back would drop the rest.
 */
export async function jsonWithLinks(record: Domain): Promise<object> {
  const json = record.toJSON();
  for (const member of isStored(record) ? entityOf(record).members : []) {
    if (member.kind !== "collection" && member.kind !== "hasOne") continue;
    const rows = isInline(member) && maySeeRows(record, member) && (await loadRows(record, member));
    if (rows) {
      json[member.name] = rows.map(rowJson);
      continue;
    }
    const query = { ...membersOf(record, member as Collection), max: MAX_PAGE_SIZE + 1 };
    const links = (await findIds(entityNamed(member.target), query)).map((id) => ({ id }));
    if (member.kind === "hasOne") json[member.name] = links[0] ?? null;
    else json[member.name] = links.length > MAX_PAGE_SIZE ? undefined : links;
  }
  return withoutWithheld(record, json);
}

/** A subclass may be closed to someone who can list its parent. */
function rowJson(row: Domain): object {
  return mayDoToRow(entityOf(row), "index") ? row.toJSON() : { id: row.id };
}
