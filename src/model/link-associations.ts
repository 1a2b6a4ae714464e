import type { Settings } from "./declarations.js";
import type { Diagnostics } from "./diagnostics.js";
import { classNamed, isAssociation, isReference, lineage, withSubclasses } from "./members.js";
import { suggest } from "./suggest.js";
import type { Collection, DomainClass, HasOne, Member, Model } from "./types.js";

/** `mappedBy` for a collection that has no other end. */
const ONE_WAY = "none";

interface Linking {
  model: Model;
  /** Each class's `mappedBy`, its ancestors' included. */
  mappedBy: Map<string, Settings>;
  problems: Diagnostics;
}

/** Finds the other end of every `HasMany` and `HasOne`. */
export function linkAssociations(
  model: Model,
  mappedBy: Map<string, Settings>,
  problems: Diagnostics,
): void {
  const linking = { model, mappedBy, problems };
  for (const owner of model.classes) {
    const associations = owner.members.filter(isAssociation).map(({ name }) => name);
    for (const [name, { location }] of mappedBy.get(owner.name) ?? []) {
      if (associations.includes(name)) continue;
      const message = `mappedBy names "${name}", which is not an association of ${owner.name}`;
      problems.add(location, message, suggest(name, associations));
    }
    for (const member of owner.members) {
      if (member.kind === "collection") member.inverse = findOtherEnd(linking, owner, member)?.name;
      if (member.kind === "hasOne") linkHasOne(linking, owner, member);
    }
  }
}

function linkHasOne(linking: Linking, owner: DomainClass, member: HasOne): void {
  const end = findOtherEnd(linking, owner, member);
  if (!end) {
    if (endsFacing(linking, owner, member).length > 1) return;
    const message = `${member.name} is a HasOne, but ${member.target} does not refer back to ${owner.name}`;
    const hint = `Add to ${member.target}: owner!: BelongsTo<${owner.name}>;`;
    return linking.problems.add(member.location, message, hint);
  }
  member.inverse = end.name;
  for (const { members } of withSubclasses(linking.model, end.declaredIn)) {
    const reference = members.filter(isReference).find(({ name }) => name === end.name);
    if (reference) reference.oneToOne = true;
  }
}

function statedEnd({ mappedBy }: Linking, className: string, member: Member): unknown {
  return mappedBy.get(className)?.get(member.name)?.value;
}

/** The target's associations that point at the owner and could pair with `member`. */
function endsFacing({ model }: Linking, owner: DomainClass, member: Collection | HasOne): Member[] {
  const ownerNames = lineage(model, owner.name);
  // A subclass pairs as its parent does, whatever else points at the subclass itself.
  const names = ownerNames.slice(ownerNames.indexOf(member.declaredIn));
  return classNamed(model, member.target).members.filter((end) => {
    if (end.kind === "reference") return names.includes(end.target);
    if (end.kind !== "collection" || member.kind !== "collection") return false;
    const isItself = end.name === member.name && end.declaredIn === member.declaredIn;
    return !isItself && end.target === member.declaredIn && end.declaredIn === member.target;
  });
}

function findOtherEnd(
  linking: Linking,
  owner: DomainClass,
  member: Collection | HasOne,
): Member | undefined {
  const stated = linking.mappedBy.get(owner.name)?.get(member.name);
  if (stated?.value === ONE_WAY) return undefined;
  const facing = endsFacing(linking, owner, member);
  if (stated) {
    const end = facing.find(({ name }) => name === stated.value);
    if (end) return end;
    const message = `mappedBy for ${member.name} must name a property of ${member.target} that refers to ${owner.name}`;
    const hint = suggest(String(stated.value), [...facing.map(({ name }) => name), ONE_WAY]);
    return linking.problems.add(stated.location, message, hint);
  }
  const claimed = facing.find((end) => statedEnd(linking, member.target, end) === member.name);
  if (claimed) return claimed;

  const siblings = owner.members.filter(
    (other) => other !== member && isAssociation(other) && other.target === member.target,
  );
  const free = facing.filter(
    (end) =>
      statedEnd(linking, member.target, end) === undefined &&
      !siblings.some((sibling) => statedEnd(linking, owner.name, sibling) === end.name),
  );
  const references = free.filter(isReference);
  const owning = references.filter(({ owned }) => owned);
  const candidates =
    references.length > 0
      ? owning.length === 1
        ? owning
        : references
      : free.filter((end) => isUnpairedCollection(linking, member, end));
  const rivals = siblings.filter(
    (other) =>
      other.kind === member.kind &&
      other.declaredIn === member.declaredIn &&
      statedEnd(linking, owner.name, other) === undefined &&
      !facing.some((end) => statedEnd(linking, member.target, end) === other.name),
  );
  if (candidates.length === 0 || (candidates.length === 1 && rivals.length === 0)) {
    return candidates[0];
  }
  const names = candidates.map(({ name }) => name);
  const message = `cannot tell whether ${member.name} is the other end of ${member.target}.${names.join(" or ")}`;
  const hint = `Say which, or "${ONE_WAY}": static mappedBy = { ${member.name}: "${names[0]}" };`;
  return linking.problems.add(member.location, message, hint);
}

/** Whether `end` is free to be the other half of a many-to-many. */
function isUnpairedCollection(linking: Linking, member: Member, end: Member): boolean {
  // Two collections of a class's own kind are never guessed to be one relation.
  if (end.kind !== "collection" || end.target === end.declaredIn) return false;
  const target = classNamed(linking.model, end.declaredIn);
  const pairsWithReference = endsFacing(linking, target, end).some(
    (other) =>
      isReference(other) &&
      statedEnd(linking, member.declaredIn, other) === undefined &&
      !target.members.some((sibling) => statedEnd(linking, target.name, sibling) === other.name),
  );
  return !pairsWithReference;
}

/** Required references that go round in a circle leave no record that could be saved first. */
export function checkRequiredCycles(model: Model, problems: Diagnostics): boolean {
  const finished = new Set<string>();
  let sound = true;
  const visit = (owner: DomainClass, trail: string[]): void => {
    if (finished.has(owner.name)) return;
    for (const reference of owner.members.filter(isReference)) {
      if (reference.optional) continue;
      const path = [...trail, owner.name];
      if (path.includes(reference.target)) {
        const circle = [...path.slice(path.indexOf(reference.target)), reference.target];
        const message = `required references form a circle (${circle.join(" → ")}), so no first record could be saved`;
        problems.add(reference.location, message, `Make one of them optional: ${reference.name}?:`);
        sound = false;
      } else visit(classNamed(model, reference.target), path);
    }
    finished.add(owner.name);
  };
  for (const owner of model.classes) visit(owner, []);
  return sound;
}
