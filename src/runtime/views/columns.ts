import { isNumeric } from "../../model/value-types/index.js";
import { memberLabel } from "../i18n/labels.js";
import { entityOf } from "../records/entity.js";
import type { DomainType } from "../records/query-types.js";
import { getterProperty, isGetter } from "./getters.js";
import { columnOf as storedColumnOf, type ListColumn } from "./lists.js";

/** A list's column for one property or getter: its heading, and how to sort by it. */
export function columnOf(type: DomainType, path: string): Readonly<ListColumn> {
  const entity = entityOf(type);
  if (!isGetter(entity, path)) return storedColumnOf(type, path);
  const property = getterProperty(entity, path);
  return {
    label: memberLabel(entity, property),
    isNumeric: isNumeric(property),
    namesRecord: false,
    sorting: () => ({}),
  };
}
