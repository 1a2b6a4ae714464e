import type { FieldError } from "../validation/field-errors.js";

/** A record's id: a number, unless `static mapping` chooses another kind. */
export type Id = number | string;

/** A record of any domain class. The code that `Domain` is built on knows it by this shape. */
export interface DomainRecord {
  id: Id;
  version: number;
  validate(): Promise<FieldError[]>;
  save(): Promise<this>;
  delete(): Promise<void>;
  toString(): string;
  toJSON(): { [property: string]: unknown };
}
