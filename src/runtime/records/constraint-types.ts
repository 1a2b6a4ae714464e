import type { ConstraintName } from "../../model/types.js";
import type { Errors, Verdict } from "../validation/validator.js";
import type { Input, PropertyName } from "./query-types.js";
import type { Id } from "./record.js";

type Bound<Value> = Value extends bigint ? bigint | number : Input<Value>;

interface PropertyConstraints<Value, Owner> {
  nullable?: boolean;
  blank?: boolean;
  size?: readonly [number, number];
  minSize?: number;
  maxSize?: number;
  min?: Bound<NonNullable<Value>>;
  max?: Bound<NonNullable<Value>>;
  range?: readonly [Bound<NonNullable<Value>>, Bound<NonNullable<Value>>];
  inList?: readonly Bound<NonNullable<Value>>[];
  notEqual?: Bound<NonNullable<Value>>;
  /** Must cover the whole value. */
  matches?: RegExp;
  email?: boolean;
  /** Patterns authorize hosts that have no dot, such as `/localhost/`. */
  url?: boolean | string | RegExp | readonly (string | RegExp)[];
  creditCard?: boolean;
  /** True, or the properties within which the value is unique. */
  unique?: boolean | string | readonly string[];
  /** Rounds to this many decimal places. */
  scale?: number;
  // A method, so that a subclass's constraints stay assignable to its parent's.
  validator?(value: Value, owner: Owner, errors: Errors): Verdict | Promise<Verdict>;
  display?: boolean | "ALL" | "NONE" | "INPUT_ONLY" | "OUTPUT_ONLY";
  editable?: boolean;
  password?: boolean;
  widget?: string;
  /** A function is asked on each request, before anything is bound. */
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

export type Constraints<Owner> = {
  [Name in keyof Owner as Name & PropertyName<Owner>]?: Name extends "id"
    ? IdConstraints<Owner[Name], Owner>
    : PropertyConstraints<Owner[Name], Owner>;
};
