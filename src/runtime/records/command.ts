import type { FieldError } from "../validation/field-errors.js";
import { assign } from "./assign.js";
import { entityOf } from "./entity.js";
import { ValidationError } from "./errors.js";
import { membersToJson } from "./json.js";
import type { Values } from "./query-types.js";
import type { DomainRecord } from "./record.js";
import { validate } from "./saving/validate.js";
import { fieldsOf } from "./state.js";

/** A record or a command: what a request can be bound to, and a form can show. */
export interface Bindable {
  validate(): Promise<FieldError[]>;
}

/** To binding and validation, a command is a record that is never stored. */
export function asRecord(bindable: Bindable): DomainRecord {
  return bindable as DomainRecord;
}

/**
 * A form object under `app/commands`. It has the types and constraints of a domain class, and no
 * table.
 *
 * @example
 * export class SignUp extends Command {
 *   email!: string;
 *
 *   static constraints: Constraints<SignUp> = { email: { email: true } };
 * }
 */
export abstract class Command implements Bindable {
  /** A command with these values, not yet validated. */
  static build<Built extends Command>(this: new () => Built, values: Values<Built> = {}): Built {
    const command = new this();
    assign(asRecord(command), values);
    return command;
  }

  /** The ways in which the command breaks its constraints: empty if it is valid. */
  validate(): Promise<FieldError[]> {
    return validate(asRecord(this));
  }

  /** Throws a `ValidationError` if it is invalid, as saving a record does. */
  async ensureValid(): Promise<this> {
    const errors = await this.validate();
    if (errors.length > 0) throw new ValidationError(asRecord(this), errors);
    return this;
  }

  /** Its properties as JSON has them, without passwords. */
  toJSON(): { [property: string]: unknown } {
    return membersToJson(entityOf(this).members, fieldsOf(this));
  }
}
