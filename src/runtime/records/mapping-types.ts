import type { PropertyName } from "./query-types.js";

type Direction = "asc" | "desc";

/** Any value. Unlike `unknown`, it leaves the other members of a union for an editor to offer. */
type Unchecked = NonNullable<unknown> | null | undefined;

interface IdOptions {
  /**
   * Who gives a record its id: the database, counting up (`"identity"`, the default); Sangreal
   * (`"uuid"`); or your code (`"assigned"`).
   */
  generator?: "identity" | "uuid" | "assigned";
  /** The id's column. The default is `id`. */
  column?: string;
  /** A property that serves as the id, such as `"code"`. */
  name?: string;
  /** The properties that together are the id, such as `["race", "runner"]`. */
  composite?: readonly string[];
}

interface DiscriminatorOptions {
  /** What marks the rows of this class. The default is its name. */
  value?: string;
  /** The column that holds the mark, set on the root class. The default is `class`. */
  column?: string;
}

interface JoinTableOptions {
  /** The table's name. */
  name?: string;
  /** The column that refers to the owner, or one for each part of a composite id. */
  key?: string | readonly string[];
  /** The column that holds the item or refers to it, or one for each part of a composite id. */
  column?: string | readonly string[];
}

interface PropertyOptions {
  /** The column's name, or one for each part of the composite id that it refers to. */
  column?: string | readonly string[];
  /** `true` makes sorting and bounds use an index. A name makes a plain index, which properties can share. */
  index?: true | string;
  /** Stores a string with no limit on its length. */
  type?: "text";
  /** The column's type in the database's own words, such as `"inet"`. */
  sqlType?: string;
  /** SQL that computes the value from the row's columns, such as `"received - issued"`. It is read-only. */
  formula?: string;
  /** `false` leaves the column out of inserts, for the database to fill. It is read back after a save. */
  insertable?: boolean;
  /** `false` leaves the column out of updates. It is read back after a save. */
  updateable?: boolean;
  /** The table that holds a collection, a list of values or a map of texts: its name, or its parts. */
  joinTable?: string | JoinTableOptions;
  /** The column that holds each item's position in a list, or its key in a map. */
  indexColumn?: string;
  /** The property that a collection's records are sorted by. */
  sort?: string;
  /** The direction of `sort`. The default is `"asc"`. */
  order?: Direction;
}

interface ClassOptions {
  /** The table's name. The default for `BookAuthor` is `book_author`. */
  table?: string;
  /** `true` if the table is a view: its records are only read, and need no id. */
  view?: boolean;
  /** What identifies a record. The default is a number that the database counts up. */
  id?: IdOptions;
  /** `false` turns optimistic locking off. A name is that of the version's column. */
  version?: boolean | string;
  /** `false` leaves `dateCreated` and `lastUpdated` for your code to set. */
  autoTimestamp?: boolean;
  /** `false` gives each subclass a table of its own. By default they share the root's. */
  tablePerHierarchy?: boolean;
  /** How lists are sorted by default: by one property, or by several, as in `{ name: "desc" }`. */
  sort?: string | Record<string, Direction>;
  /** The direction of a `sort` that is one property. The default is `"asc"`. */
  order?: Direction;
  /** What marks this class's rows in a table that it shares: a value, or a value and a column. */
  discriminator?: string | DiscriminatorOptions;
}

/** Also the type of `static mappedBy`, and the parent type of blocks whose strings are widened. */
type OpenMapping = {
  [Option in keyof ClassOptions]: ClassOptions[Option] | Unchecked;
} & Record<string, PropertyOptions | Unchecked>;

/** A property may be called `table` or `order`; its key then takes either kind of value. */
type CheckedMapping<Name extends string> = {
  [Option in keyof ClassOptions]:
    | ClassOptions[Option]
    | (Option extends Exclude<Name, "id" | "version"> ? PropertyOptions : never);
} & { [Property in Exclude<Name, keyof ClassOptions>]?: PropertyOptions };

/**
 * The type of `static mapping`, which says how a class is stored. Each key is an option of the
 * class or the name of a property.
 *
 * With the class as its argument, the compiler checks the keys and values. Without, an editor still
 * offers the options, and mistakes are reported when Sangreal reads the class.
 *
 * @example
 * export class Race extends Domain {
 *   name!: string;
 *   startDate!: Date;
 *
 *   static mapping: Mapping<Race> = {
 *     table: "races",
 *     sort: { startDate: "desc" },
 *     startDate: { column: "starts_on", index: true },
 *   };
 * }
 */
export type Mapping<Owner = unknown> = unknown extends Owner
  ? OpenMapping
  : CheckedMapping<PropertyName<Owner>>;
