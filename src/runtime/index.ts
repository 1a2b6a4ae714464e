import type { Kysely } from "kysely";
import { currentKysely } from "./database/connection.js";

export type { Bootstrap } from "./application.js";
export { Command, type Bindable } from "./records/command.js";
export type { Config } from "./support/settings.js";
export { addTo, removeFrom } from "./records/associations/collection-changes.js";
export { withTransaction } from "./database/connection.js";
export { Decimal } from "./records/decimal.js";
export { isDirty, persistentValue } from "./records/dirty.js";
export { Domain } from "./records/domain.js";
export {
  CancelledError,
  NotLoadedError,
  StaleRecordError,
  StillReferencedError,
  ValidationError,
} from "./records/errors.js";
export type {
  BelongsTo,
  Bytes,
  Embedded,
  HasMany,
  HasOne,
  Int,
  Json,
  LocalDate,
  LocalTime,
  OrderedMany,
  Text,
} from "./records/field-types.js";
export { load } from "./records/associations/include.js";
export { move } from "./records/associations/positions.js";
export type {
  DomainType,
  Page,
  PageQuery,
  PropertyName,
  PropertyPath,
  Values,
  Where,
} from "./records/query-types.js";
export type { Id } from "./records/record.js";
export type { FieldError } from "./validation/field-errors.js";
export { log } from "./support/log.js";
export type { Scope } from "./records/scopes/rules.js";
export { unscoped } from "./records/scopes/viewer.js";
export { Service } from "./records/service.js";
export type { Constraints } from "./records/constraint-types.js";
export type { Mapping } from "./records/mapping-types.js";

/** The app's tables. `.sangreal/cache/types.d.ts` fills this in from the domain classes. */
export interface Tables {}

/**
 * Kysely for the app's tables, inside the current transaction if there is one.
 *
 * @example
 * const rows = await db().selectFrom("race").select("name").execute();
 */
export function db(): Kysely<Tables> {
  return currentKysely() as Kysely<Tables>;
}
