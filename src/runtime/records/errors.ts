import type { Member } from "../../model/types.js";
import type { FieldError } from "../validation/field-errors.js";
import type { DomainRecord } from "./record.js";

/**
 * The record breaks its constraints, and was not saved.
 *
 * @example
 * try {
 *   await race.save();
 * } catch (error) {
 *   if (!(error instanceof ValidationError)) throw error;
 *   log.warn("Not saved", { fields: error.errors.map(({ field }) => field) });
 * }
 */
export class ValidationError extends Error {
  override name = "ValidationError";

  constructor(
    readonly record: DomainRecord,
    readonly errors: FieldError[],
  ) {
    const lines = errors.map(({ field, code, message }) => `\n  ${field}: ${message} (${code})`);
    super(`${record.constructor.name} is not valid:${lines.join("")}`);
  }
}

/** A write that the state of the data forbids. */
export abstract class ConflictError extends Error {
  abstract readonly messageKey: string;

  constructor(
    readonly record: DomainRecord,
    reason: string,
  ) {
    super(`${record.constructor.name} ${record.id ?? "(unsaved)"} ${reason}`);
  }
}

/** Someone changed or deleted the record since it was read, so this write was refused. */
export class StaleRecordError extends ConflictError {
  override name = "StaleRecordError";
  readonly messageKey = "default.optimistic.locking.failure";

  constructor(record: DomainRecord) {
    super(record, "was changed or deleted since it was read");
  }
}

/** The record was not deleted, since another refers to it or to something that it owns. */
export class StillReferencedError extends ConflictError {
  override name = "StillReferencedError";
  readonly messageKey = "default.not.deleted.message";

  constructor(record: DomainRecord) {
    super(record, "cannot be deleted while other records refer to it");
  }
}

/** A hook such as `beforeDelete` returned `false`, so the record was left as it was. */
export class CancelledError extends ConflictError {
  override name = "CancelledError";
  readonly messageKey: string;

  constructor(record: DomainRecord, hook: string) {
    super(record, `was left as it was: ${hook} returned false`);
    this.messageKey =
      hook === "beforeDelete" ? "default.cancelled.delete.message" : "default.cancelled.message";
  }
}

/** An association or upload was read before `include` or `load` had loaded it. */
export class NotLoadedError extends Error {
  override name = "NotLoadedError";

  constructor(
    readonly record: DomainRecord,
    readonly member: Member,
  ) {
    super(
      `${record.constructor.name}.${member.name} is not loaded. Ask for it with ` +
        `{ include: ["${member.name}"] }, or: await load(record, "${member.name}")`,
    );
  }
}

/** A query that names an unknown property or gives it an unsuitable value. */
export class QueryError extends Error {
  override name = "QueryError";
}
