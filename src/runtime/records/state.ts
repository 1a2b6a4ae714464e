import type { Collection } from "../../model/types.js";
import type { Row } from "../database/dialect.js";
import type { FieldError } from "../validation/field-errors.js";
import type { DomainRecord } from "./record.js";

/** A record or embedded object, seen as a bag of properties. */
export type Fields = Record<string, unknown>;

/** A member of an inline collection, as a row of its owner's form or JSON. */
export interface InlineRow {
  owner: DomainRecord;
  collection: Collection;
  record: DomainRecord;
  /** Its number in the request, which stays when the row is moved. */
  index: number | string;
  /** What its inputs and errors start with, such as `lines[0]`. */
  path: string;
  isRemoved?: boolean;
  /** Whether the request changed one of its many-to-many collections. */
  hasNewLinks?: boolean;
}

/** What is known about a record beside its properties. Kept apart, to leave every name free. */
export interface RecordState {
  /** The row as last read or written; absent until the record is stored. */
  row?: Row;
  /** Set on a placeholder that holds only the id of a record that was not loaded. */
  isStub?: boolean;
  /** The ids in each loaded collection, as last read or written. */
  memberIds?: Map<string, string[]>;
  /** Changes to collections that were never loaded, applied by the next save. */
  pending?: Map<string, { add: DomainRecord[]; remove: DomainRecord[] }>;
  /** The references to rows that were out of the reader's scope. They read as empty. */
  hidden?: Set<string>;
  /** Sizes of uploads that were not loaded. */
  sizes?: Map<string, number>;
  /** What a form sent, by path, to show it again as typed. */
  typed?: Map<string, string>;
  /** Paths whose input could not be converted, each with the value it was left holding. */
  rejected?: Map<string, { input: unknown; left: unknown }>;
  /** The rows that a request named, by collection, until they are saved. */
  sentRows?: Map<string, InlineRow[]>;
  /** What a request asked of an association that cannot be done. Validation reports it. */
  refusals?: FieldError[];
  /** The version that a request claims to have seen. */
  expectedVersion?: number;
  /** From the latest validation. */
  errors?: FieldError[];
}

const states = new WeakMap<object, RecordState>();

export function stateOf(record: DomainRecord): RecordState {
  let state = states.get(record);
  if (!state) states.set(record, (state = {}));
  return state;
}

export function isStored(record: DomainRecord): boolean {
  const { row, isStub = false } = stateOf(record);
  return row !== undefined || isStub;
}

export function fieldsOf(record: object): Fields {
  return record as Fields;
}

export function valueAt(record: object, path: string): unknown {
  if (!path.includes(".")) return fieldsOf(record)[path];
  return path
    .split(".")
    .reduce<unknown>((holder, name) => (holder as Fields | null)?.[name], record);
}
