import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { isProperty, isReference, numberedPart } from "../../../model/members.js";
import type { Collection, HasOne } from "../../../model/types.js";
import { dialect, execute, onRollback, withTransaction } from "../../database/connection.js";
import type { Row, Sql } from "../../database/dialect.js";
import { allOf, assignments, keyIn } from "../../database/fragments.js";
import { t } from "../../i18n/messages.js";
import { changeOf, isChange, type CollectionChange } from "../associations/collection-changes.js";
import { positionsAtEnd } from "../associations/positions.js";
import { entityOf, type Entity } from "../entity.js";
import { StaleRecordError, ValidationError } from "../errors.js";
import { keepsHistory, recordLinks, recordOrder, recordWrite } from "../history/recording.js";
import { inOneEntry } from "../history/store.js";
import { runHook } from "../hooks.js";
import { idFromRow, keyColumnsOf, keyFromId } from "../ids.js";
import { insertRow, rootPart, writeOtherParts } from "../layout.js";
import type { DomainRecord } from "../record.js";
import { changedColumns, hasChanged, rowFromRecord } from "../rows.js";
import { isOutOfSight } from "../scopes/writing.js";
import { fieldsOf, isStored, stateOf } from "../state.js";
import { insertNumbered } from "./numbering.js";
import { insertingOnce, inTurn } from "./one-at-a-time.js";
import { readBack } from "./read-back.js";
import { saveMembers } from "./save-members.js";
import { validate } from "./validate.js";

export function save(record: DomainRecord): Promise<void> {
  const work = (): Promise<void> => saveAmong(record, new Set());
  return inTurn(record, () => (keepsHistory() ? inOneEntry(work) : work()));
}

/** `saving` holds the records already being saved, which a cascade must not enter again. */
async function saveAmong(record: DomainRecord, saving: Set<DomainRecord>): Promise<void> {
  if (saving.has(record)) return;
  refuseView(record);
  const isOutermost = saving.size === 0;
  saving.add(record);
  try {
    await withTransaction(async () => {
      const { expectedVersion = record.version } = stateOf(record);
      if (isStored(record) && (expectedVersion !== record.version || (await isOutOfSight(record))))
        throw new StaleRecordError(record);
      await refuseIfInvalid(record);
      await insertingOnce(record, () => write(record, saving));
      // Last, since a scope may rest on members that are saved along.
      for (const each of isOutermost ? saving : [])
        if (await isOutOfSight(each))
          throw refusal(record, "outOfScope", "default.out.of.scope.message");
    });
  } catch (error) {
    // Another writer got in after validation; validating again finds the field it clashes on.
    if (dialect().violationIn(error)) {
      await refuseIfInvalid(record);
      // It is a rule that only the database knows.
      throw Object.assign(refusal(record, "check", "default.check.message"), { cause: error });
    }
    // The trace is taken again here, where it still leads back to the caller.
    if (error instanceof ValidationError) Error.captureStackTrace(error);
    throw error;
  }
}

/** An error that concerns the record as a whole. */
function refusal(record: DomainRecord, code: string, messageKey: string): ValidationError {
  const errors = [{ field: "", code, message: t(messageKey) }];
  stateOf(record).errors = errors;
  return new ValidationError(record, errors);
}

export function refuseView(record: DomainRecord): void {
  if (entityOf(record).spec.isView) throw refusal(record, "readOnly", "default.read.only.message");
}

async function refuseIfInvalid(record: DomainRecord): Promise<void> {
  const errors = await validate(record);
  if (errors.length > 0) throw new ValidationError(record, errors);
}

async function write(record: DomainRecord, saving: Set<DomainRecord>): Promise<void> {
  const entity = entityOf(record);
  const changes = new Map<Collection | HasOne, CollectionChange>();
  for (const member of entity.members) {
    if (member.kind === "collection" || member.kind === "hasOne") {
      changes.set(member, await changeOf(record, member));
    }
  }
  const isNew = !isStored(record);
  const isWritten =
    isNew || hasChanged(record, entity.members) || [...changes.values()].some(isChange);
  rememberForRollback(entity, record);
  if (isWritten) {
    await runHook(record, isNew ? "beforeInsert" : "beforeUpdate");
    refuseUnsavedReferences(entity, record);
    stamp(entity, record, isNew);
    const { row } = stateOf(record);
    await (isNew ? insert(entity, record) : update(entity, record));
    await recordWrite(record, row);
  }
  for (const [member, change] of changes) {
    const before = stateOf(record).memberIds?.get(member.name) ?? [];
    await saveMembers(record, member, change, (child) => saveAmong(child, saving));
    if (member.kind !== "collection") continue;
    await recordLinks(
      record,
      member,
      change.remove,
      change.add.map(({ id }) => id),
    );
    if (change.reordered)
      await recordOrder(record, member, before, stateOf(record).memberIds?.get(member.name) ?? []);
  }
  await readBack(record);
  Object.assign(stateOf(record), {
    typed: undefined,
    pending: undefined,
    expectedVersion: undefined,
  });
  if (isWritten) await runHook(record, isNew ? "afterInsert" : "afterUpdate");
}

function rememberForRollback(entity: Entity, record: DomainRecord): void {
  const state = stateOf(record);
  const before = { row: undefined, ...state, memberIds: new Map(state.memberIds) };
  const stamps = entity.members.filter(isProperty).filter(({ automatic }) => automatic);
  const names = ["id", "version", ...stamps.map(({ name }) => name)];
  const values = Object.fromEntries(names.map((name) => [name, fieldsOf(record)[name]]));
  onRollback(() => {
    Object.assign(state, before);
    Object.assign(record, values);
  });
}

function refuseUnsavedReferences(entity: Entity, record: DomainRecord): void {
  for (const { name, target } of entity.members.filter(isReference)) {
    const value = fieldsOf(record)[name] as DomainRecord | null | undefined;
    if (value && !isStored(value)) {
      throw new Error(
        `${entity.name}.${name} is a ${target} that is not saved yet: save it first.`,
      );
    }
  }
}

function stamp(entity: Entity, record: DomainRecord, isNew: boolean): void {
  const now = Date.now();
  for (const { name, automatic } of entity.members.filter(isProperty)) {
    if (automatic === "updated" || (automatic && isNew)) fieldsOf(record)[name] = new Date(now);
  }
}

async function insert(entity: Entity, record: DomainRecord): Promise<void> {
  const { key, versionColumn, discriminator } = entity.spec;
  const [idColumn = ""] = keyColumnsOf(entity);
  const row = rowFromRecord(record, entity.members);
  Object.assign(row, await positionsAtEnd(entity, row));
  if (key.kind === "uuid") row[idColumn] = randomUUID();
  if (versionColumn) row[versionColumn] = 0;
  if (discriminator) row[discriminator.column] = discriminator.value;
  const numbered = key.kind === "identity" ? idColumn : numberedPart(entity.spec)?.column;
  const own = rootPart(entity, row);
  if (numbered) row[numbered] = await insertNumbered(entity, own, numbered);
  else await insertRow(entity.table, own);
  await writeOtherParts(
    entity,
    keyColumnsOf(entity).map((name) => row[name]),
    row,
    true,
  );
  stateOf(record).row = row;
  fieldsOf(record).id = idFromRow(entity, row);
  if (versionColumn) record.version = 0;
}

async function update(entity: Entity, record: DomainRecord): Promise<void> {
  const { versionColumn } = entity.spec;
  const state = stateOf(record);
  const changed = changedColumns(record, entity.members);
  if (keyColumnsOf(entity).some((column) => column in changed)) {
    throw new Error(`The id of a stored ${entity.name} cannot change.`);
  }
  Object.assign(
    changed,
    await positionsAtEnd(entity, withWholeReferences(entity, record, changed)),
  );
  if (versionColumn) changed[versionColumn] = record.version + 1;
  const own = rootPart(entity, changed);
  if (Object.keys(own).length > 0) {
    const { numAffectedRows } = await execute(
      sql`update ${sql.id(entity.table)} set ${assignments(own)} where ${isAsRead(entity, record)}`,
    );
    if (!numAffectedRows) throw new StaleRecordError(record);
  }
  await writeOtherParts(entity, keyFromId(entity, record.id) ?? [], changed, false);
  state.row = { ...state.row, ...changed };
  if (versionColumn) record.version += 1;
}

/** A change to one column of a composite reference is a change of the whole reference. */
function withWholeReferences(entity: Entity, record: DomainRecord, changed: Row): Row {
  const touched = entity.members
    .filter(isReference)
    .filter(({ columns }) => columns.some((column) => column in changed));
  return rowFromRecord(record, touched);
}

/** Matches the record's row, provided that nobody has changed it since it was read. */
export function isAsRead(entity: Entity, record: DomainRecord): Sql {
  const { versionColumn } = entity.spec;
  const key = keyFromId(entity, idFromRow(entity, stateOf(record).row ?? {}));
  return allOf([
    keyIn(undefined, keyColumnsOf(entity), key ? [key] : []),
    versionColumn ? sql`${sql.id(versionColumn)} = ${record.version}` : undefined,
  ]);
}
