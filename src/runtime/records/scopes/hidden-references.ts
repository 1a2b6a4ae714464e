import { sql } from "kysely";
import { isReference } from "../../../model/members.js";
import type { Reference } from "../../../model/types.js";
import { execute } from "../../database/connection.js";
import { batches, columnList, keyIn, MAIN } from "../../database/fragments.js";
import { entityNamed, entityOf, type Entity } from "../entity.js";
import { idFromRow, keyColumnsOf, keyFromId } from "../ids.js";
import { rowsAs } from "../layout.js";
import type { DomainRecord, Id } from "../record.js";
import { stateOf } from "../state.js";
import { withVisibility } from "./conditions.js";
import { mayLeadOutOfSight } from "./rules.js";
import { restrictedViewer } from "./viewer.js";

/** Those of some stored rows that the viewer cannot see. */
export async function idsOutOfSight(entity: Entity, ids: Id[]): Promise<Set<Id>> {
  const condition = await withVisibility((visible) => visible(entity));
  const hidden = new Set(condition ? ids : []);
  const columns = keyColumnsOf(entity);
  for (const batch of batches([...hidden])) {
    const keys = batch.map((id) => keyFromId(entity, id)).filter((key) => key !== undefined);
    const { rows } = await execute(
      sql`select ${columnList(MAIN, columns)} from ${rowsAs(entity, MAIN)} where ${keyIn(MAIN, columns, keys)} and ${condition}`,
    );
    for (const row of rows) hidden.delete(idFromRow(entity, row) ?? "");
  }
  return hidden;
}

/** Marks each reference to a row that is out of sight, so that it reads as empty and is kept as it is. */
export async function hideReferences(queried: Entity, records: DomainRecord[]): Promise<void> {
  for (const entity of queried.family) {
    for (const reference of entity.members.filter(isReference).filter(mayLeadOutOfSight)) {
      if (restrictedViewer())
        await hide(
          reference,
          records.filter((each) => entityOf(each) === entity),
        );
    }
  }
}

async function hide({ name, target, columns }: Reference, records: DomainRecord[]): Promise<void> {
  const entity = entityNamed(target);
  const referring = records.flatMap((record) => {
    const id = idFromRow(entity, stateOf(record).row ?? {}, columns);
    return id === undefined ? [] : [{ record, id }];
  });
  if (referring.length === 0) return;
  const hidden = await idsOutOfSight(
    entity,
    referring.map(({ id }) => id),
  );
  for (const { record, id } of referring)
    if (hidden.has(id)) (stateOf(record).hidden ??= new Set()).add(name);
}
