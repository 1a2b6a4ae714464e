import type { IsDecimal, Json } from "./field-types.js";
import type { DomainRecord, Id } from "./record.js";

export type DomainType<Instance extends DomainRecord = DomainRecord> = abstract new () => Instance;

/** The names of a class's properties. */
export type PropertyName<Owner> = {
  [Name in keyof Owner]-?: Owner[Name] extends (...args: never[]) => unknown ? never : Name;
}[keyof Owner] &
  string;

type Leaf =
  string | number | bigint | boolean | Date | Uint8Array | DomainRecord | readonly unknown[];

type IsEmbedded<Value> = [NonNullable<Value>] extends [Leaf]
  ? false
  : string extends keyof Exclude<NonNullable<Value>, Leaf>
    ? false
    : true;

/** A property's name, or the path to one inside an embedded object: `home.street`. */
export type PropertyPath<Owner> = {
  [Name in PropertyName<Owner>]: IsEmbedded<Owner[Name]> extends true
    ? Name | `${Name}.${PropertyPath<NonNullable<Owner[Name]>>}`
    : Name;
}[PropertyName<Owner>];

/** What may be given for a property: also a number for a decimal, or an id for a reference. */
export type Input<Value> = [Json] extends [Value | null]
  ? Value
  : Value extends DomainRecord
    ? Value | { id: Id } | Id
    : Value extends string
      ? IsDecimal<Value> extends true
        ? string | number
        : Value | `${Value}`
      : Value extends readonly (infer Item)[]
        ? readonly Input<Item>[]
        : Value extends Leaf | null | undefined
          ? Value
          : Values<Value>;

/** Some or all of a record's properties. */
export type Values<Owner> = {
  -readonly [Name in PropertyName<Owner>]?: Input<Owner[Name]> | null;
};

interface Comparators<Value> {
  equal?: Value | null;
  notEqual?: Value | null;
  lessThan?: Value;
  lessThanEquals?: Value;
  greaterThan?: Value;
  greaterThanEquals?: Value;
  /** Both ends are included. */
  between?: readonly [Value, Value];
  inRange?: readonly [Value, Value];
  inList?: readonly Value[];
  notInList?: readonly Value[];
  /** `%` is any run of characters, `_` any one; a backslash escapes them. */
  like?: Value & string;
  ilike?: Value & string;
  rlike?: Value & string;
  isNull?: boolean;
  isNotNull?: boolean;
  not?: Value | null | Comparators<Value>;
}

type Condition<Value> = [Value] extends [readonly (infer Item)[]]
  ? { contains?: Input<Item>; isEmpty?: boolean; isNotEmpty?: boolean }
  : IsEmbedded<Value> extends true
    ? Where<Value>
    : Input<Value> | null | Comparators<Input<Value>>;

/** Every condition must hold; `or` takes alternatives. */
export type Where<Owner> = {
  [Name in PropertyName<Owner>]?: Condition<NonNullable<Owner[Name]>>;
} & { or?: readonly Where<Owner>[] };

/** An association or upload to load, or a path through associations: `runner.club`. */
export type Include<Owner> = PropertyName<Owner> | `${PropertyName<Owner>}.${string}`;

export interface ListOptions<Owner> {
  max?: number;
  offset?: number;
  /** A property, or a path through references: `race.name`. */
  sort?: Include<Owner>;
  order?: "asc" | "desc";
  include?: readonly Include<Owner>[];
}

export interface PageQuery<Owner> extends ListOptions<Owner> {
  where?: Where<Owner>;
  /** Words that must each occur in the record's text, in any case. */
  search?: string;
}

export interface Page<Item> {
  items: Item[];
  total: number;
  max: number;
  offset: number;
}
