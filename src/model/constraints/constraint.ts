import type { Member, Property } from "../types.js";
import type { Rules } from "./limits.js";

export type Attributes = Record<string, string | number | boolean | undefined>;

/** Grails' error code with the message's arguments from {3} on, or false if the value passes. */
export type Result = [code: string, ...args: unknown[]] | false;

/** What is written after a constraint's name. */
export interface Argument {
  expects: string;
  example: string;
  /** The value as the model keeps it, or undefined if it has the wrong shape. */
  read(value: unknown, member: Member): unknown;
  /** Its form in `Rules`, where that differs from what the model or the running class has. */
  compile?(value: unknown, member: Member): unknown;
  /** Whether the value may be left to run time, as in `min: new Date()`. */
  computable?: boolean;
  /** Whether it is made of values of the property's own type. */
  holdsValues?: boolean;
}

/** Everything that one constraint implies. Null says that it has no such part. */
export interface Constraint {
  suits(member: Member): boolean;
  argument: Argument;
  /** Checks a value that is present, with neither the database nor the rest of the record. */
  check: ((value: unknown, rules: Required<Rules>, property: Property) => Result) | null;
  /** The middle of Grails' key `default.<…>.message`. */
  messageKey: string | null;
  /** What tells a browser of it. */
  attributes: ((rules: Required<Rules>, property: Property) => Attributes) | null;
  /** What tells a client of the API of it. */
  jsonSchema: ((rules: Required<Rules>, property: Property) => Record<string, unknown>) | null;
}
