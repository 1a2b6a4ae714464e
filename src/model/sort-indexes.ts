import { compileRules, sizeLimits } from "./constraints/rules.js";
import { classNamed, hasFormula, isReference, labelProperty } from "./members.js";
import type { SortKind } from "./schema.js";
import type { Member, Model, Property } from "./types.js";
import { isScalar, isText, valueType } from "./value-types/index.js";

// What `index: true` means. The schema and the queries both ask here, so that they agree.

const MAX_SHORT_TEXT = 255;

export function sortKindOf(property: Property): SortKind {
  const { column } = valueType(property);
  if (column === "decimal") return "decimal";
  return isText(property) && column !== "blob" ? "text" : "value";
}

/** Whether its text may be too long for an index to hold. */
export function isLongText(property: Property): boolean {
  return isText(property) && sizeLimits(compileRules(property)).most > MAX_SHORT_TEXT;
}

/** A type of the database's own may have no order that an index can hold. */
function suitsSortIndex(property: Property): boolean {
  return isScalar(property) && !hasFormula(property) && !property.sqlType;
}

/** Whether a property asks for a plain index, which is what finds and bounds exact text. */
export function hasPlainIndex(property: Property): boolean {
  if (property.index !== true || !suitsSortIndex(property)) return property.index !== undefined;
  return isText(property) && !isLongText(property);
}

const indexed = new WeakMap<Model, Set<Member>>();

/** Whether it has `index: true`, or is the label by which a reference that has it is sorted. */
export function hasSortIndex(model: Model, property: Property): boolean {
  let members = indexed.get(model);
  if (!members) indexed.set(model, (members = new Set(sortedByIndex(model))));
  return members.has(property) && suitsSortIndex(property);
}

function sortedByIndex(model: Model): Member[] {
  return model.classes
    .flatMap(({ isView, members }) => (isView ? [] : members))
    .filter((member) => "index" in member && member.index === true)
    .flatMap((member) => {
      if (!isReference(member)) return member;
      const target = classNamed(model, member.target);
      return (!target.isView && labelProperty(target)) || [];
    });
}
