import type { Property } from "../types.js";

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
export type Typed = Pick<Property, "type" | "choices" | "constraints" | "sqlType">;

/** A value for generated tests, with the TypeScript that gives it where a literal will not do. */
export interface Sample {
  value: unknown;
  code?: string;
}

/** How the visitor's language writes the parts of a value. */
export interface Wording {
  instant(value: Date): string;
  day(value: Date): string;
  numeral(digits: string): string;
  boolean(value: boolean): string;
  choice(value: string | number): string;
}

/** The length of a value, as the size constraints measure it. */
export interface Size {
  unit: "characters" | "bytes" | "items";
  /** The limit where no constraint sets one. */
  defaultMax?: number;
  sample(length: number, property: Typed): Sample;
}

/** Everything that one field type implies. */
export interface ValueType<Value = unknown> {
  /** Decides which constraints suit it. A `compound` value is never compared as a whole. */
  category: "text" | "number" | "boolean" | "temporal" | "choice" | "compound";
  /** How a class names it: as TypeScript does, by an import from the package, or by its shape. */
  spelling: "global" | "imported" | "structural";
  /** Other names in a field argument, in lower case, that come naturally from Groovy and Rails. */
  synonyms?: string[];
  /** What `typeof` says of a value. */
  primitive: "string" | "number" | "bigint" | "boolean" | "object";
  column: ColumnType;
  /** The TypeScript type of the column in Kysely queries. */
  rowType: string;
  /** The form component, and the HTML input type if it renders an `<input>`. */
  component: string;
  input?: string;
  /** Whether lists can show, sort and filter by it. */
  sortable: boolean;
  searchable?: boolean;
  /** Whether `""` in JSON is a value, and not the lack of one. */
  canBeEmpty?: boolean;
  /** Whether a number in JSON is read by its digits, which a double could lose. */
  needsDigits?: boolean;
  /** In text form, what existing rows get when a required column is added with no default. */
  emptyText?: string;
  size: Size | null;
  /** For generated tests: values beyond any bound that a class would compute, such as today. */
  extremes: [lowest: Value, highest: Value] | null;

  /** From a value given in code or JSON. */
  parse(input: unknown, property: Typed): Value | typeof INVALID;
  /** From what was typed into a form or a URL, where that differs from `parse`. */
  fromText?(text: string, property: Typed): Value | typeof INVALID;
  /** For a form: reading it back gives the same value. */
  toText(value: Value, property: Typed): string;
  /** For a page or a message. */
  display(value: Value, wording: Wording): string;
  /** For a spreadsheet, where that differs from the JSON value as text. */
  toCell?(value: Value, property: Typed): string;
  toJson(value: Value, property: Typed): unknown;
  toStored(value: Value, property: Typed): StoredValue;
  /** Gives the text of what is not a value of the type. */
  fromStored(stored: Exclude<StoredValue, null>, property: Typed): Value | string;
  /** Whether a property holds something that only the database can have put there. */
  isMisfit?(value: unknown): boolean;
  jsonSchema(property: Typed): Record<string, unknown>;

  /** Ordered types: negative, zero or positive. */
  compare?(a: Value, b: Value): number;
  /** Stepped types: the value `count` small steps further on. */
  step?(value: Value, count: number, property: Typed): Value;
  /**
   * The `step` of its `<input>`, given the control's value and minimum. A browser counts steps from
   * those, and refuses anything in between.
   */
  inputStep?(texts: string[]): string | undefined;
  /** Applies the `scale` constraint. */
  round?(value: Value, scale: number): Value;
  /** Typical values, the most natural first. */
  samples(property: Property): Sample[];
}

export function compareNatively<Value>(a: Value, b: Value): number {
  return a < b ? -1 : Number(a > b);
}

export const isString = (value: unknown): value is string => typeof value === "string";

export function plainSamples(...values: unknown[]): Sample[] {
  return values.map((value) => ({ value }));
}
