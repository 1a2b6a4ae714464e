import type { ConstraintName } from "../../model/types.js";
import type { Errors, Verdict } from "../validation/validator.js";
import type { Input, PropertyName } from "./query-types.js";
import type { Id } from "./record.js";

type Bound<Value> = Value extends bigint ? bigint | number : Input<Value>;

interface PropertyConstraints<Value, Owner> {
  /** Whether it may have no value. By default, whether its type is optional. */
  nullable?: boolean;
  /** Whether text may be blank. Required text may not, unless this is `true`. */
  blank?: boolean;
  /** The least and the most characters, items or bytes. */
  size?: readonly [number, number];
  /** The least characters, items or bytes. */
  minSize?: number;
  /** The most characters, items or bytes. */
  maxSize?: number;
  /** The lowest value allowed. One that is computed is computed once, when the class loads. */
  min?: Bound<NonNullable<Value>>;
  /** The highest value allowed. One that is computed is computed once, when the class loads. */
  max?: Bound<NonNullable<Value>>;
  /** The lowest and the highest value allowed. */
  range?: readonly [Bound<NonNullable<Value>>, Bound<NonNullable<Value>>];
  /** The only values allowed. */
  inList?: readonly Bound<NonNullable<Value>>[];
  /** A value that is not allowed. */
  notEqual?: Bound<NonNullable<Value>>;
  /** Must cover the whole value. */
  matches?: RegExp;
  /** Must be an email address, at a domain with a dot. */
  email?: boolean;
  /**
   * Must be an http, https, ftp or ftps URL. Patterns admit hosts that have no dot, such as
   * `/localhost/`.
   */
  url?: boolean | string | RegExp | readonly (string | RegExp)[];
  /** Must be a card number with a right Luhn digit. Spaces and hyphens are allowed. */
  creditCard?: boolean;
  /** The media types that an upload may have, judged by its content: `["image/*"]`. */
  accept?: readonly string[];
  /** The optional string property that keeps an upload's name. */
  fileName?: string;
  /** True, or the properties within which the value is unique. */
  unique?: boolean | string | readonly string[];
  /** With `unique`: text that differs only in case counts as the same. */
  ignoreCase?: boolean;
  /** Rounds to this many decimal places. */
  scale?: number;
  // A method, so that a subclass's constraints stay assignable to its parent's.
  /**
   * A rule of your own, which may be async. True or nothing passes, `false` fails, text is an error
   * code, and `[code, ...args]` adds the message's arguments.
   */
  validator?(value: Value, owner: Owner, errors: Errors): Verdict | Promise<Verdict>;
  /** `false` or `"NONE"` hides it from pages, search and export. JSON still has it. */
  display?: boolean | "ALL" | "NONE" | "INPUT_ONLY" | "OUTPUT_ONLY";
  /**
   * `false` makes it read-only. A request can then set it only when creating, and only if it is
   * required and has no default.
   */
  editable?: boolean;
  /** Never shown, exported, searched or sent back. It is not hashed. */
  password?: boolean;
  /** `"textarea"` gives short text a text area. `"inline"` edits an owned collection as rows of its owner's form. */
  widget?: string;
  /**
   * `false` lets no request set it. A function is asked on each request, before anything is bound.
   */
  bindable?: boolean | { ask(owner: Owner): boolean }["ask"];
}

/** A subclass may narrow the type of `id`, so only the validator depends on it. */
type IdConstraints<Value, Owner> = Pick<
  PropertyConstraints<Id, Owner>,
  // By name, so that the compiler asks for each constraint of the model.
  Exclude<ConstraintName, "validator">
> & {
  validator?(value: Value, owner: Owner, errors: Errors): Verdict | Promise<Verdict>;
};

/**
 * The type of a class's `static constraints`: the rules for each of its properties.
 *
 * @example
 * static constraints: Constraints<Race> = {
 *   name: { size: [2, 40], unique: true },
 *   startDate: { validator: (date) => date > new Date() || "past" },
 * };
 */
export type Constraints<Owner> = {
  [Name in keyof Owner as Name & PropertyName<Owner>]?: Name extends "id"
    ? IdConstraints<Owner[Name], Owner>
    : PropertyConstraints<Owner[Name], Owner>;
};
