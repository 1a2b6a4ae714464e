import type { Diagnostics } from "./diagnostics.js";
import { classNamed, hasFormula, isAssociation, isWritten, uniqueGroup } from "./members.js";
import type { Association, DomainClass, Key, Member, Model } from "./types.js";

// What the database computes: formulas, columns that it fills, and views.

export function rowNumberKey(): Key {
  const columns: Key["columns"] = [{ column: "row__number", type: "bigint" }];
  return { kind: "identity", members: [], columns, isRowNumber: true };
}

/** Refuses whatever would have to write, index or identify what can only be read. */
export function checkReadOnly(model: Model, owner: DomainClass, problems: Diagnostics): void {
  if (owner.isView && owner.root !== owner.name && owner.table !== null) {
    const hint = "Put what they share in an abstract class.";
    problems.add(owner.location, `${owner.name} cannot extend the view ${owner.root}`, hint);
  }
  for (const member of owner.members) {
    const problem = isAssociation(member)
      ? associationProblem(owner, member, classNamed(model, member.target))
      : valueProblem(owner, member);
    if (problem) problems.add(member.location, problem);
  }
}

function valueProblem(owner: DomainClass, member: Member): string | undefined {
  if (member.kind !== "value") return undefined;
  const { name, index, sideTable } = member;
  if (sideTable && (owner.isView || !isWritten(member, false)))
    return `${name} is read-only, so it cannot have a joinTable`;
  const isInUniqueGroup = owner.members.some((each) => uniqueGroup(owner, each)?.includes(name));
  if (hasFormula(member) && (index || isInUniqueGroup))
    return `${name} is a formula, so it has no column to index or keep unique`;
  return undefined;
}

function associationProblem(
  owner: DomainClass,
  member: Association,
  target: DomainClass,
): string | undefined {
  const { name } = member;
  if (member.kind !== "reference") {
    const view = [owner, target].find(({ isView }) => isView);
    return (
      view && `${name} cannot be saved, since ${view.name} is a view; find the rows with findAllBy`
    );
  }
  if (target.key.isRowNumber) return `${name} cannot refer to ${target.name}, a view with no id`;
  if (member.owned && (owner.isView || target.isView))
    return `${name} cannot be a BelongsTo, since nothing deletes the rows of a view`;
  return undefined;
}
