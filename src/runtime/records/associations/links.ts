import type { Collection, HasOne, Reference } from "../../../model/types.js";
import { entityNamed, type Entity } from "../entity.js";
import { keyColumnsOf } from "../ids.js";
import { tableWith } from "../layout.js";

/** The table that ties an owner to its members: a join table, or the members' own. */
export interface AssociationTable {
  table: string;
  ownerColumns: string[];
  memberColumns: string[];
  target: Entity;
  /** The members' reference to the owner, if there is no join table. */
  reference?: Reference;
}

export function linkOf(member: Collection | HasOne): AssociationTable {
  const target = entityNamed(member.target);
  if (member.kind === "collection" && member.joinTable) {
    const { name, ownColumns, targetColumns } = member.joinTable;
    return { table: name, ownerColumns: ownColumns, memberColumns: targetColumns, target };
  }
  if (!member.inverse) throw new Error(`${member.path} has neither a join table nor an inverse.`);
  const reference = target.member(member.inverse) as Reference;
  const memberColumns = keyColumnsOf(target);
  return {
    table: tableWith(target, reference.columns),
    ownerColumns: reference.columns,
    memberColumns,
    target,
    reference,
  };
}
