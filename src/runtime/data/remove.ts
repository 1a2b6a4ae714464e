import { sql } from "kysely";
import { dialect, execute, onRollback, withTransaction } from "./connection.js";
import { dependentsOf, ownedTables } from "./dependents.js";
import type { Domain } from "./domain.js";
import { entityOf, type Entity } from "./entity.js";
import { StaleRecordError, StillReferencedError } from "./errors.js";
import { findIds } from "./finders.js";
import { batches } from "./fragments.js";
import { runHook } from "./hooks.js";
import { recordsById } from "./include.js";
import { isAsRead } from "./save.js";
import { isStored, stateOf } from "./state.js";

export async function remove(record: Domain): Promise<void> {
  const entity = entityOf(record);
  if (!isStored(record))
    throw new Error(`This ${entity.name} is not stored, so it cannot be deleted.`);
  try {
    await withTransaction(async () => {
      const state = stateOf(record);
      if ((state.expectedVersion ?? record.version) !== record.version)
        throw new StaleRecordError(record);
      const doomed = await withHookedDescendants(record);
      for (const each of doomed) await runHook(each, "beforeDelete");
      // The database deletes what the record owns, in one statement.
      const { numAffectedRows } = await execute(
        sql`delete from ${sql.id(entity.table)} where ${isAsRead(entity, record)}`,
      );
      if (!numAffectedRows) throw new StaleRecordError(record);
      const { row } = state;
      onRollback(() => (state.row = row));
      for (const each of doomed.reverse()) await runHook(each, "afterDelete");
      state.row = undefined;
    });
  } catch (error) {
    throw dialect().violationIn(error) === "foreignKey" ? new StillReferencedError(record) : error;
  }
}

function leadsToHooks(entity: Entity): boolean {
  return ownedTables(entity).some(({ family }) =>
    family.some(({ spec }) => spec.hooks.beforeDelete ?? spec.hooks.afterDelete),
  );
}

/** The record, and those it owns as far as delete hooks make it necessary to load them. */
async function withHookedDescendants(record: Domain): Promise<Domain[]> {
  const identity = (each: Domain): string => `${entityOf(each).table} ${each.id}`;
  const doomed = new Map([[identity(record), record]]);
  for (const owner of doomed.values()) {
    for (const { entity, reference } of dependentsOf(entityOf(owner))) {
      if (!reference.owned || !leadsToHooks(entity)) continue;
      for (const ids of batches(await findIds(entity, { where: { [reference.name]: owner.id } }))) {
        for (const child of (await recordsById(entity, ids)).values()) {
          if (!doomed.has(identity(child))) doomed.set(identity(child), child);
        }
      }
    }
  }
  return [...doomed.values()];
}
