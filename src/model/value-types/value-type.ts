import type { ConstraintName, Property } from "../types.js";

/** What `parse` returns for input that is not a value of the type. */
export const INVALID: unique symbol = Symbol("invalid");

export type ColumnType =
  | "varchar"
  | "text"
  | "integer"
  | "bigint"
  | "double"
  | "decimal"
  | "boolean"
  | "instant"
  | "date"
  | "time"
  | "json"
  | "list"
  | "blob";

export type StoredValue = string | number | bigint | boolean | Date | Uint8Array | null;

/** The part of a property that decides how its values behave. */
export type Typed = Pick<Property, "type" | "choices" | "constraints">;

/** A value for generated tests, with the TypeScript that gives it where a literal will not do. */
export interface Sample {
  value: unknown;
  code?: string;
}

/** Everything that one field type implies. */
export interface ValueType<Value = unknown> {
  column: ColumnType;
  /** The TypeScript type of the column in Kysely queries. */
  rowType: string;
  /** The form component, and the HTML input type if it renders an `<input>`. */
  component: string;
  input?: string;
  /** The constraints that suit the type, beside those that suit every member. */
  constraints: ConstraintName[];
  /** Whether lists can show, sort and filter by it. */
  sortable: boolean;
  searchable?: boolean;

  /** From a value given in code or JSON. */
  parse(input: unknown, property: Typed): Value | typeof INVALID;
  /** From what was typed into a form or a URL, where that differs from `parse`. */
  fromText?(text: string, property: Typed): Value | typeof INVALID;
  /** For a form: reading it back gives the same value. */
  toText(value: Value, property: Typed): string;
  toJson(value: Value, property: Typed): unknown;
  toStored(value: Value, property: Typed): StoredValue;
  fromStored(stored: Exclude<StoredValue, null>, property: Typed): Value;
  jsonSchema(property: Typed): Record<string, unknown>;

  /** Ordered types: negative, zero or positive. */
  compare?(a: Value, b: Value): number;
  /** Stepped types: the value `count` small steps further on. */
  step?(value: Value, count: number, property: Typed): Value;
  /** Applies the `scale` constraint. */
  round?(value: Value, scale: number): Value;
  /** Typical values, the most natural first. */
  samples(property: Property): Sample[];
}

export function compareNatively<Value>(a: Value, b: Value): number {
  return a < b ? -1 : Number(a > b);
}

export function plainSamples(...values: unknown[]): Sample[] {
  return values.map((value) => ({ value }));
}
