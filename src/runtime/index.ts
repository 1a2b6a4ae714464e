import type { Kysely } from "kysely";
import { currentKysely } from "./data/connection.js";

export type { Bootstrap } from "./application.js";
export { Command, type Bindable } from "./command.js";
export type { Config } from "./config.js";
export { addTo, removeFrom } from "./data/collection-changes.js";
export { withTransaction } from "./data/connection.js";
export { Domain } from "./data/domain.js";
export {
  CancelledError,
  NotLoadedError,
  StaleRecordError,
  StillReferencedError,
  ValidationError,
  type FieldError,
} from "./data/errors.js";
export type {
  BelongsTo,
  Bytes,
  Decimal,
  Embedded,
  HasMany,
  HasOne,
  Int,
  Json,
  LocalDate,
  LocalTime,
  OrderedMany,
  Text,
} from "./data/field-types.js";
export { load } from "./data/include.js";
export { move } from "./data/positions.js";
export type {
  DomainType,
  Id,
  Page,
  PageQuery,
  PropertyName,
  PropertyPath,
  Values,
  Where,
} from "./data/query-types.js";
export { Service } from "./service.js";
export type { Constraints, Mapping } from "./validation/constraint-types.js";

/** The app's tables. `.sangreal/cache/types.d.ts` fills this in from the domain classes. */
export interface Tables {}

/** Kysely for the app's tables, inside the current transaction if there is one. */
export function db(): Kysely<Tables> {
  return currentKysely() as Kysely<Tables>;
}
