import { isDeepStrictEqual } from "node:util";
import type { Property } from "../../model/types.js";
import { isMisfit } from "../../model/value-types/index.js";
import { entityOf } from "./entity.js";
import type { DomainRecord } from "./record.js";
import { readMember } from "./rows.js";
import { stateOf } from "./state.js";

/**
 * Whether `value` is the stored one and may stay, whatever the constraints say: other programs
 * wrote the rows of an imported class, by rules of their own.
 */
export function isKept(record: DomainRecord, property: Property, value: unknown): boolean {
  const { row } = stateOf(record);
  const entity = entityOf(record);
  if (!row || !(property.column in row)) return false;
  if (!entity.spec.importedFrom && !isMisfit(value, property)) return false;
  return isDeepStrictEqual(value ?? null, readMember(entity, property, row) ?? null);
}
