import type { Location } from "./diagnostics.js";

// The model is plain JSON, so that it can be written to the cache and read by the runtime.

export type ValueTypeName =
  | "string"
  | "Text"
  | "Int"
  | "bigint"
  | "number"
  | "Decimal"
  | "boolean"
  | "Date"
  | "LocalDate"
  | "LocalTime"
  | "enum"
  | "Json"
  | "Bytes"
  | "list";

/** One of a list. `key` is stored and sent; `value` is what the property holds. */
export interface Choice {
  key: string;
  value: string | number;
  label: string;
}

export interface Pattern {
  source: string;
  flags: string;
}

export type Literal = string | number | boolean;

/** A validator simple enough that a value it rejects can be worked out without running it. */
export interface Comparison {
  operator: ">" | ">=" | "<" | "<=" | "!==";
  against: { now: true } | { literal: Literal } | { property: string };
}

/** Constraints as far as they can be known without running the class, in written order. */
export interface StaticConstraints {
  nullable?: boolean;
  blank?: boolean;
  size?: [number, number];
  minSize?: number;
  maxSize?: number;
  min?: Literal;
  max?: Literal;
  range?: [Literal, Literal];
  inList?: Literal[];
  matches?: Pattern;
  notEqual?: Literal;
  email?: boolean;
  url?: boolean | Pattern[];
  creditCard?: boolean;
  accept?: string[];
  fileName?: string;
  unique?: boolean | string | string[];
  ignoreCase?: boolean;
  scale?: number;
  validator?: true;
  display?: boolean | "ALL" | "NONE" | "INPUT_ONLY" | "OUTPUT_ONLY";
  editable?: boolean;
  password?: boolean;
  widget?: string;
  bindable?: boolean;
}

export type ConstraintName = keyof StaticConstraints;

interface MemberBase {
  name: string;
  /** From the record to the member: `home.street` inside an embedded `home`. */
  path: string;
  optional: boolean;
  /** Whether an absent value reads as `null` rather than `undefined`. */
  absentIsNull: boolean;
  hasDefault: boolean;
  constraints: StaticConstraints;
  /** Constraints whose value is known only at run time, with their source text. */
  computed: Partial<Record<ConstraintName, string>>;
  /** The names in the validator's source, among which are the other members that it reads. */
  validatorWords?: string[];
  comparison?: Comparison;
  declaredIn: string;
  location: Location;
}

export interface Property extends MemberBase {
  kind: "value";
  type: ValueTypeName;
  /** For an enum, or a list of one. */
  choices?: Choice[];
  /** The default in its text form, when it is a constant. */
  defaultText?: string;
  /** Set on timestamps that fill themselves. */
  automatic?: "created" | "updated";
  column: string;
  index?: string | true;
  /** The SQL that computes the value. `column` is then only an alias. */
  formula?: string;
  /** Set if the column is left out of inserts, for the database to fill. */
  insertable?: false;
  /** Set if the column is left out of updates. */
  updateable?: false;
  /** The column's type in the database's own words. */
  sqlType?: string;
  /** Set if the values have a table of their own, a row for each. `column` is then only an alias. */
  sideTable?: { name: string; ownColumns: string[]; valueColumn: string; indexColumn?: string };
}

export interface Embedded extends MemberBase {
  kind: "embedded";
  target: string;
  targetFile: string;
  members: (Property | Embedded)[];
}

export interface Reference extends MemberBase {
  kind: "reference";
  target: string;
  /** `BelongsTo`: the row is deleted with its target. */
  owned: boolean;
  oneToOne: boolean;
  /** Set on the reference that is the whole of its class's `scopedBy`. It is filled in, not typed. */
  isScope?: true;
  /** Set if lists are sorted by it through an index. */
  index?: true;
  /** One per column of the target's key. */
  columns: string[];
}

export interface HasOne extends MemberBase {
  kind: "hasOne";
  target: string;
  /** The reference in the target that points back. */
  inverse: string;
}

export interface JoinTable {
  name: string;
  ownColumns: string[];
  targetColumns: string[];
}

export interface Collection extends MemberBase {
  kind: "collection";
  target: string;
  /** The other end: a reference, or with a join table another collection. */
  inverse?: string;
  joinTable?: JoinTable;
  /** For `OrderedMany`: the column, in the join table or else the target's, holding the order. */
  positionColumn?: string;
  sort?: SortKey[];
}

export type Association = Reference | HasOne | Collection;
export type Member = Property | Embedded | Association;

export interface SortKey {
  path: string;
  order: "asc" | "desc";
}

export interface KeyColumn {
  column: string;
  type: ValueTypeName;
  sqlType?: string;
}

export interface Key {
  /** `assigned` and `composite` keys are made of `members`, which the person fills in. */
  kind: "identity" | "uuid" | "assigned" | "composite";
  members: string[];
  columns: KeyColumn[];
  /** Set on a view with no key, whose rows are numbered as they are read. The column is then only an alias. */
  isRowNumber?: true;
}

/** The field types that getters declare, by name. */
export type GetterTypes = Record<string, Pick<Property, "type" | "choices">>;

export interface DomainClass {
  name: string;
  location: Location;
  /** Set on a form object, which only the running app has among its classes. */
  isCommand?: true;
  extends: string | null;
  abstract: boolean;
  /** Null for an abstract class that only lends its members. */
  table: string | null;
  /** Set if `table` is a view, which is only read and is no part of the schema. */
  isView?: true;
  /** The topmost class that shares the table. */
  root: string;
  /** Whether each class of the hierarchy has a table for what it adds. The discriminator is then only an alias. */
  isJoined?: boolean;
  ownTable?: string;
  /** A qualified Groovy name, or a table. */
  importedFrom?: string;
  discriminator?: { column: string; value: string };
  key: Key;
  /** Whether the class or a parent gives `id` a type itself. */
  declaresId: boolean;
  versionColumn: string | null;
  /** Inherited members first, then in the order declared. */
  members: Member[];
  /** Declared, but not stored: transient and private fields, and getters. */
  transients: string[];
  getters?: GetterTypes;
  sort: SortKey[];
  /** The references that lead from a row to whom it belongs. The tenant class has none: it is its own. */
  scopedBy?: { path: string[]; to: "tenant" | "user" };
  /** Whether the class or a parent has a `static scope`. */
  hasScope?: true;
  /** Whether the class or a parent keeps a history. */
  isAuditable?: true;
  /** Whether a search uses the database's full-text index. */
  isSearchable?: true;
  hasToString: boolean;
  /** The hooks of the class and its parents, each with the properties it assigns. */
  hooks: Record<string, string[]>;
  /** The properties that `beforeUpdate` and `beforeDelete` read, and so may refuse a change by. */
  vetoing?: string[];
}

export interface Model {
  classes: DomainClass[];
  /** The classes that `security-quick-start` made. */
  security?: { user: string; tenant?: string };
}
