import type { DomainRecord } from "./record.js";

// The generator reads these types by name. At run time each is the plain type it is built on.

declare const flavor: unique symbol;

/** Tells the query types what a string stands for, while any string can still be assigned. */
export type Flavored<Name> = string & { readonly [flavor]?: Name };

/** Long text. */
export type Text = string;
/** A 32-bit whole number. */
export type Int = number;
/** A calendar day with no zone: `"2030-06-01"`. */
export type LocalDate = string;
/** A clock time with no zone: `"09:30:00"`. */
export type LocalTime = string;
/** Any value that JSON can hold, stored in one column. */
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };
/** An uploaded file. */
export type Bytes = Uint8Array;

/**
 * A reference to the record that owns this one, and takes it along when deleted.
 *
 * @example
 * export class Registration extends Domain {
 *   race!: BelongsTo<Race>;
 * }
 */
export type BelongsTo<Target extends DomainRecord> = Target;
/** The one record that refers to this one, or null. Its table holds the reference. */
export type HasOne<Target extends DomainRecord> = Target | null;
/**
 * A collection of records. It is read with `include` or `load`, and changed with `addTo` and
 * `removeFrom`.
 *
 * @example
 * export class Club extends Domain {
 *   races!: HasMany<Race>;
 * }
 */
export type HasMany<Target extends DomainRecord> = Target[];
/** A `HasMany` that keeps its members in order. `move` changes a member's place. */
export type OrderedMany<Target extends DomainRecord> = Target[];
/**
 * A plain class stored as prefixed columns of the same table.
 *
 * @example
 * class Address {
 *   street!: string;
 * }
 *
 * export class Runner extends Domain {
 *   home!: Embedded<Address>;
 * }
 */
export type Embedded<Value extends object> = Value;

export type IsDecimal<Value> = typeof flavor extends keyof Value ? true : false;
