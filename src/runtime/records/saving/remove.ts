import { sql } from "kysely";
import { isCollection, isReference } from "../../../model/members.js";
import { dialect, execute, onRollback, withTransaction } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import { assignments, batches, keyIn } from "../../database/fragments.js";
import { consequencesOf } from "../associations/consequences.js";
import { dependentsOf, ownedTables } from "../associations/dependents.js";
import { recordsById } from "../associations/include.js";
import { allEntities, entityNamed, entityOf, type Entity } from "../entity.js";
import { StaleRecordError, StillReferencedError } from "../errors.js";
import { isTracked, recordDeletions } from "../history/recording.js";
import { inOneEntry } from "../history/store.js";
import { runHook } from "../hooks.js";
import { keyColumnsOf, keyFromId, zip } from "../ids.js";
import { deleteOtherParts, tableWith } from "../layout.js";
import { findIds } from "../query/finders.js";
import type { DomainRecord } from "../record.js";
import { isScoped } from "../scopes/rules.js";
import { restrictedViewer } from "../scopes/viewer.js";
import { isOutOfSight } from "../scopes/writing.js";
import { isStored, stateOf } from "../state.js";
import { isAsRead } from "./save.js";

export async function remove(record: DomainRecord): Promise<void> {
  const entity = entityOf(record);
  if (!isStored(record))
    throw new Error(`This ${entity.name} is not stored, so it cannot be deleted.`);
  try {
    await withTransaction(async () => {
      const state = stateOf(record);
      if ((state.expectedVersion ?? record.version) !== record.version)
        throw new StaleRecordError(record);
      await refuseOutOfSight(record);
      const doomed = await withDescendants(record, leadsToHooksOrHistory);
      for (const each of doomed) await runHook(each, "beforeDelete");
      await deleteRow(entity, record);
      await inOneEntry(() => recordDeletions(doomed));
      const { row } = state;
      onRollback(() => (state.row = row));
      for (const each of doomed.reverse()) await runHook(each, "afterDelete");
      state.row = undefined;
    });
  } catch (error) {
    throw dialect().violationIn(error) === "foreignKey" ? new StillReferencedError(record) : error;
  }
}

/** The database's cascades know no scope, so nothing may be deleted that they would carry out of it. */
async function refuseOutOfSight(record: DomainRecord): Promise<void> {
  if (!restrictedViewer() || !allEntities().some(isScoped)) return;
  if (await isOutOfSight(record)) throw new StaleRecordError(record);
  if ((await consequencesOf(record)).isUsedOutOfSight) throw new StillReferencedError(record);
}

const keyOf = (record: DomainRecord): unknown[] => keyFromId(entityOf(record), record.id) ?? [];

function leadsToHooksOrHistory(entity: Entity): boolean {
  return ownedTables(entity).some(({ family }) =>
    family.some(
      (each) => each.spec.hooks.beforeDelete ?? each.spec.hooks.afterDelete ?? isTracked(each),
    ),
  );
}

/** The database deletes what the record owns, in one statement if it can. */
async function deleteRow(entity: Entity, record: DomainRecord): Promise<void> {
  const deletion: Sql = sql`delete from ${sql.id(entity.table)} where ${isAsRead(entity, record)}`;
  try {
    const { numAffectedRows } = await withTransaction(async () => {
      await deleteOtherParts(entity, keyOf(record));
      return execute(deletion);
    });
    if (!numAffectedRows) throw new StaleRecordError(record);
  } catch (error) {
    if (
      dialect().violationIn(error) !== "foreignKey" ||
      (await consequencesOf(record)).blocking.length > 0
    )
      throw error;
    await deleteStepwise(await withDescendants(record, () => true));
  }
}

/**
 * For when the rows that go refer to each other, which some databases check too early, or when a
 * database has no cascades, or limits their depth.
 */
async function deleteStepwise(doomed: DomainRecord[]): Promise<void> {
  const depthOf = ({ members }: Entity): number =>
    Math.max(
      0,
      ...members
        .filter(isReference)
        .filter(({ optional }) => !optional)
        .map(({ target }) => 1 + depthOf(entityNamed(target))),
    );
  const rowOf = (each: DomainRecord): Sql =>
    keyIn(undefined, keyColumnsOf(entityOf(each)), [keyOf(each)]);
  for (const each of doomed) {
    const entity = entityOf(each);
    for (const { columns } of entity.members
      .filter(isReference)
      .filter(({ optional }) => optional)) {
      await execute(
        sql`update ${sql.id(tableWith(entity, columns))} set ${assignments(zip(columns, []))} where ${rowOf(each)}`,
      );
    }
    for (const { name, columns } of joinedCollectionsOf(entity)) {
      await execute(
        sql`delete from ${sql.id(name)} where ${keyIn(undefined, columns, [keyOf(each)])}`,
      );
    }
  }
  for (const each of doomed.toSorted((a, b) => depthOf(entityOf(b)) - depthOf(entityOf(a)))) {
    await deleteOtherParts(entityOf(each), keyOf(each));
    await execute(sql`delete from ${sql.id(entityOf(each).table)} where ${rowOf(each)}`);
  }
}

/** The join tables that hold a class's ids, at either end. */
function joinedCollectionsOf({ table }: Entity): { name: string; columns: string[] }[] {
  return allEntities().flatMap((owner) =>
    owner.members.filter(isCollection).flatMap(({ joinTable, target }) => {
      if (!joinTable) return [];
      const ends = [
        owner.table === table && joinTable.ownColumns,
        entityNamed(target).table === table && joinTable.targetColumns,
      ];
      return ends.flatMap((columns) => (columns ? [{ name: joinTable.name, columns }] : []));
    }),
  );
}

/** The record, and those it owns in the classes that are wanted. */
async function withDescendants(
  record: DomainRecord,
  isWanted: (entity: Entity) => boolean,
): Promise<DomainRecord[]> {
  const identity = (each: DomainRecord): string => `${entityOf(each).table} ${each.id}`;
  const doomed = new Map([[identity(record), record]]);
  for (const owner of doomed.values()) {
    for (const { entity, reference } of dependentsOf(entityOf(owner))) {
      if (!reference.owned || !isWanted(entity)) continue;
      for (const ids of batches(await findIds(entity, { where: { [reference.name]: owner.id } }))) {
        for (const child of (await recordsById(entity, ids)).values()) {
          if (!doomed.has(identity(child))) doomed.set(identity(child), child);
        }
      }
    }
  }
  return [...doomed.values()];
}
