import type { DomainRecord } from "./record.js";

// The generator reads these types by name. At run time each is the plain type it is built on.

declare const flavor: unique symbol;

/** Tells the query types what a string stands for, while any string can still be assigned. */
export type Flavored<Name> = string & { readonly [flavor]?: Name };

/** Long text. */
export type Text = string;
/** A 32-bit whole number. */
export type Int = number;
/** An exact decimal, held as its digits: `"26.2"`. */
export type Decimal = Flavored<"Decimal">;
/** A calendar day with no zone: `"2030-06-01"`. */
export type LocalDate = string;
/** A clock time with no zone: `"09:30:00"`. */
export type LocalTime = string;
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };
/** An uploaded file. */
export type Bytes = Uint8Array;

/** A reference to the record that owns this one, and takes it along when deleted. */
export type BelongsTo<Target extends DomainRecord> = Target;
export type HasOne<Target extends DomainRecord> = Target | null;
export type HasMany<Target extends DomainRecord> = Target[];
export type OrderedMany<Target extends DomainRecord> = Target[];
/** A plain class stored as prefixed columns of the same table. */
export type Embedded<Value extends object> = Value;

export type IsDecimal<Value> = typeof flavor extends keyof Value ? true : false;
