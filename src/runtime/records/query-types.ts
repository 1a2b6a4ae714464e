import type { IsDecimal, Json } from "./field-types.js";
import type { DomainRecord, Id } from "./record.js";

/** A domain class itself, such as `Race`, and not one of its records. */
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
  /** The same as giving the value alone. */
  equal?: Value | null;
  /** Anything but this value. */
  notEqual?: Value | null;
  /** Below this value. */
  lessThan?: Value;
  /** At most this value. */
  lessThanEquals?: Value;
  /** Above this value. */
  greaterThan?: Value;
  /** At least this value. */
  greaterThanEquals?: Value;
  /** Both ends are included. */
  between?: readonly [Value, Value];
  /** Another name for `between`. */
  inRange?: readonly [Value, Value];
  /** One of these values, of which there may be 30,000. */
  inList?: readonly Value[];
  /** None of these values, of which there may be 30,000. */
  notInList?: readonly Value[];
  /** `%` is any run of characters, `_` any one; a backslash escapes them. */
  like?: Value & string;
  /** As `like`, in any case. */
  ilike?: Value & string;
  /** A regular expression, in the database's own syntax. */
  rlike?: Value & string;
  /** Whether it has no value. */
  isNull?: boolean;
  /** Whether it has a value. */
  isNotNull?: boolean;
  /** The opposite of a value or of other comparators. */
  not?: Value | null | Comparators<Value>;
}

type Condition<Value> = [Value] extends [readonly (infer Item)[]]
  ? {
      /** The collection or list has this member. */
      contains?: Input<Item>;
      /** Whether it has no members. */
      isEmpty?: boolean;
      /** Whether it has any members. */
      isNotEmpty?: boolean;
    }
  : IsEmbedded<Value> extends true
    ? Where<Value>
    : Input<Value> | null | Comparators<Input<Value>>;

/**
 * The conditions of a query. Every one must hold; `or` takes alternatives.
 *
 * @example
 * const where: Where<Race> = {
 *   name: { ilike: "%trot%" },
 *   or: [{ distance: { lessThan: 10 } }, { distance: null }],
 * };
 */
export type Where<Owner> = {
  [Name in PropertyName<Owner>]?: Condition<NonNullable<Owner[Name]>>;
} & { or?: readonly Where<Owner>[] };

/** An association or upload to load, or a path through associations: `runner.club`. */
export type Include<Owner> = PropertyName<Owner> | `${PropertyName<Owner>}.${string}`;

export interface ListOptions<Owner> {
  /** The most records to give. */
  max?: number;
  /** How many records to skip. */
  offset?: number;
  /** A property, or a path through references: `race.name`. */
  sort?: Include<Owner>;
  /** The direction of `sort`; ascending by default. */
  order?: "asc" | "desc";
  /** The associations and uploads to load along with the records. */
  include?: readonly Include<Owner>[];
}

/** What `page` takes: which records, in what order, and how many. */
export interface PageQuery<Owner> extends ListOptions<Owner> {
  /** The conditions that each record must meet. */
  where?: Where<Owner>;
  /** Words that must each occur in the record's text, in any case. */
  search?: string;
  /** Stops counting at this many matches, or at the page's end if that is later. See `isCapped`. */
  countUpTo?: number;
}

/** What `page` gives: some of the matching records, and where they stand among all. */
export interface Page<Item> {
  items: Item[];
  /** How many records match, on all pages together. */
  total: number;
  /** Set if counting stopped at the query's `countUpTo`: more than `total` records match. */
  isCapped?: boolean;
  max: number;
  offset: number;
}
