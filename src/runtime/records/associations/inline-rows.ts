import type { Collection } from "../../../model/types.js";
import type { FieldError } from "../../validation/field-errors.js";
import { entityOf } from "../entity.js";
import type { DomainRecord } from "../record.js";
import { hasChanged } from "../rows.js";
import { isStored, stateOf, type InlineRow } from "../state.js";

// What a request asks of an inline collection, kept until its owner is saved.

/** The most rows that a request, a form or an answer holds for one collection. */
export const MAX_ROWS = 500;

const rowsByRecord = new WeakMap<DomainRecord, InlineRow>();

export function asRow(
  owner: DomainRecord,
  collection: Collection,
  record: DomainRecord,
  index: number | string,
): InlineRow {
  const row = { owner, collection, record, index, path: `${collection.name}[${index}]` };
  rowsByRecord.set(record, row);
  return row;
}

export function rowOf(record: DomainRecord): InlineRow | undefined {
  return rowsByRecord.get(record);
}

/** The rows that a request named, in its order. Undefined if it left the collection alone. */
export function sentRows(owner: DomainRecord, { name }: { name: string }): InlineRow[] | undefined {
  return stateOf(owner).sentRows?.get(name);
}

/** Whether saving the owner has to validate and save the row. */
export function isEdited({ record, isRemoved, hasNewLinks = false }: InlineRow): boolean {
  if (isRemoved) return false;
  if (!isStored(record) || hasNewLinks || stateOf(record).rejected?.size) return true;
  return hasChanged(record, entityOf(record).members);
}

/** A member's errors as its owner reports them. */
export function errorsUnder(path: string, errors: FieldError[]): FieldError[] {
  return errors.map((error) => ({
    ...error,
    field: error.field ? `${path}.${error.field}` : path,
  }));
}

/** The name of a property's input, which in a row starts with the row's path. */
export function inputName(record: DomainRecord, path: string): string {
  const row = rowOf(record);
  return row ? `${row.path}.${path}` : path;
}

/** The record whose form holds this one's inputs, and whose errors include its own. */
export function formRecordOf(record: DomainRecord): DomainRecord {
  return rowOf(record)?.owner ?? record;
}
