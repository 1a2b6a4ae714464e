import { messageOf, UserError } from "../../model/diagnostics.js";
import { isScope, uniqueGroup } from "../../model/members.js";
import type { Entity } from "../../runtime/records/entity.js";
import { CancelledError, ValidationError } from "../../runtime/records/errors.js";
import type { DomainRecord } from "../../runtime/records/record.js";
import { save } from "../../runtime/records/saving/save.js";
import type { FieldError } from "../../runtime/validation/field-errors.js";

export const MAX_ATTEMPTS = 100;
const CLASHES_PER_NEW_TARGET = 20;

/** Each attempt at a row was refused. `errors` are those of the last. */
export class NoValidRow extends UserError {
  constructor(
    readonly entity: Entity,
    readonly errors: FieldError[],
  ) {
    const { name, spec } = entity;
    const reasons = errors.map(({ field, message }) => `${field || name}: ${message}`);
    const advice = "Name only the other classes, or make these rows in app/bootstrap.ts.";
    const message = `found no valid ${name} in ${MAX_ATTEMPTS} attempts, so nothing was stored`;
    super([{ location: spec.location, message, hint: [...reasons, advice].join("\n") }]);
  }

  /** Whether all that was wrong is that its unique values were taken. */
  get isFull(): boolean {
    return this.errors.every(({ code }) => code === "unique");
  }
}

/** The references of a unique group that has clashed so often that a new target is needed. */
export function exhaustedBy(
  entity: Entity,
  errors: FieldError[],
  clashes: Map<string, number>,
): string[] {
  return errors.flatMap(({ code, field }) => {
    const member = code === "unique" && entity.members.find(({ name }) => name === field);
    if (!member) return [];
    const count = (clashes.get(field) ?? 0) + 1;
    clashes.set(field, count);
    if (count % CLASHES_PER_NEW_TARGET !== 0) return [];
    // A new tenant would have nobody to see its rows.
    return (uniqueGroup(entity.spec, member) ?? []).filter((name) => !isScope(entity.member(name)));
  });
}

/** Saves the record, or says why not. */
export async function refusalsOf(
  { name, spec }: Entity,
  record: DomainRecord,
): Promise<FieldError[]> {
  try {
    await save(record);
    return [];
  } catch (error) {
    if (error instanceof ValidationError) return error.errors;
    if (error instanceof CancelledError)
      return [{ field: "", code: "cancelled", message: error.message }];
    const message = `saving a ${name} failed, so nothing was stored: ${messageOf(error)}`;
    throw Object.assign(new UserError([{ location: spec.location, message }]), { cause: error });
  }
}
