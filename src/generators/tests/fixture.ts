import { compileRules, sizeLimits } from "../../model/constraints/rules.js";
import { UserError } from "../../model/diagnostics.js";
import { objectKey } from "../../model/literal.js";
import {
  classNamed,
  flatten,
  isAutomatic,
  isBindable,
  isScope,
  isWritten,
  uniqueGroup,
  withSubclasses,
} from "../../model/members.js";
import type { Association, DomainClass, Member, Model, Property } from "../../model/types.js";
import { namesOf } from "../identifiers.js";
import { codeOf, isUnpredictable, validSamples, validSeries } from "./samples.js";
import { constantsFor } from "./validator-constants.js";

export interface FixtureEntry {
  name: string;
  /** An expression. */
  value: string;
}

/** How many records of the target a valid record needs. */
export function neededTargets(member: Member): number {
  if (member.kind === "reference") return member.optional ? 0 : 1;
  return member.kind === "collection" && member.joinTable
    ? sizeLimits(compileRules(member)).least
    : 0;
}

/** The class whose fixture gives an association its records: the target, or a subclass that can have some. */
export function supplierOf(
  model: Model,
  { target }: Association,
  making: string[] = [],
): DomainClass | undefined {
  const named = classNamed(model, target);
  if (!named.abstract) return making.includes(target) ? undefined : named;
  return withSubclasses(model, target).find(
    ({ name, abstract, members }) =>
      !abstract &&
      !making.includes(name) &&
      members.every(
        (each) => !neededTargets(each) || supplierOf(model, each as Association, [...making, name]),
      ),
  );
}

/** Optional references that a validator looks at, as in "either a team or a project". */
export function watchedReferences(owner: DomainClass): Association[] {
  const words = new Set(owner.members.flatMap(({ validatorWords = [] }) => validatorWords));
  return owner.members.filter(
    (each): each is Association =>
      each.kind === "reference" &&
      each.optional &&
      (Boolean(each.constraints.validator) || words.has(each.name)),
  );
}

/** Values for these members that a validator may be asking for, as object literals. */
function wantedValues(model: Model, members: Member[], words: string[]): string[] {
  const offers = members
    .filter(({ name }) => words.includes(name))
    .map((member) => {
      // Each name is followed once, so that a circle of references ends.
      const rest = words.filter((word) => word !== member.name);
      const supplier = member.kind === "reference" && !isScope(member) && supplierOf(model, member);
      const values = supplier
        ? wantedValues(model, supplier.members, rest).map(
            (inner) => `await ${namesOf(supplier).fixture}.findOrCreate(${inner})`,
          )
        : member.kind === "value" && !isAutomatic(member) && isWritten(member, false)
          ? constantsFor(member, words)
          : [];
      return values.map((value) => `${objectKey(member.name)}: ${value}`);
    })
    .filter(({ length }) => length > 0);
  return Array.from(
    { length: Math.max(0, ...offers.map(({ length }) => length)) },
    (_, index) => `{ ${offers.map((values) => values[index] ?? values[0]).join(", ")} }`,
  );
}

/** The words of a reference's validator, without the name of its first parameter and the types of both. */
function wordsAbout(member: Member): string[] {
  if (member.kind !== "reference") return [];
  const { validatorWords = [], target, declaredIn } = member;
  const signature = ["async", "function", target, declaredIn];
  return validatorWords.filter((word) => !signature.includes(word)).slice(1);
}

/** The classes that a validator reaches through references, as `Kind` in `fee.kind.code`. */
function reachedBy(model: Model, member: Member, words = wordsAbout(member)): DomainClass[] {
  const supplier = member.kind === "reference" && supplierOf(model, member);
  if (!supplier) return [];
  return supplier.members
    .filter(({ kind, name }) => kind === "reference" && words.includes(name))
    .flatMap((each) => [
      supplierOf(model, each as Association) ?? supplier,
      ...reachedBy(
        model,
        each,
        words.filter((word) => word !== each.name),
      ),
    ]);
}

/** The classes of which a fixture may have to store a record, directly or through theirs. */
function suppliersBehind(model: Model, first: DomainClass[]): Set<DomainClass> {
  const found = new Set(first);
  for (const each of found) {
    for (const member of [...each.members.filter(neededTargets), ...watchedReferences(each)])
      found.add(supplierOf(model, member as Association) ?? each);
    for (const reached of each.members.flatMap((member) => reachedBy(model, member)))
      found.add(reached);
  }
  return found;
}

/** The associations that a form or a request can set, and the tests therefore try. */
export function linkedMembers(model: Model, owner: DomainClass): Association[] {
  return owner.members.filter(
    (each): each is Association =>
      (each.kind === "reference" ||
        (each.kind === "collection" && Boolean(each.joinTable ?? each.positionColumn))) &&
      supplierOf(model, each) !== undefined,
  );
}

/** The other classes whose fixtures the tests of `owner` import, directly or through those. */
export function fixturesNeededBy(model: Model, owner: DomainClass): DomainClass[] {
  const linked = linkedMembers(model, owner).flatMap((each) => supplierOf(model, each) ?? []);
  const reached = owner.members.flatMap((member) => reachedBy(model, member));
  return [...suppliersBehind(model, [...linked, ...reached])].filter((each) => each !== owner);
}

function isUnique(owner: DomainClass, member: Member): boolean {
  return uniqueGroup(owner, member) !== undefined;
}

function valuesOf(property: Property): number {
  if (!isUnpredictable(property) && validSeries(property)) return Infinity;
  return validSamples(property).length;
}

/** A record takes more than one row of its table if it requires another of its own hierarchy. */
function rowsPerRecord(model: Model, owner: DomainClass, root = owner.root): number {
  const needed = owner.members
    .filter(neededTargets)
    .flatMap((each) => supplierOf(model, each as Association, [owner.name]) ?? []);
  const earlier = needed.filter((each) =>
    each.members.every((member) => member.kind !== "collection" || !neededTargets(member)),
  );
  return earlier.reduce(
    (rows, each) => rows + rowsPerRecord(model, each, root),
    Number(owner.root === root),
  );
}

/** How many records the class's fixture can store in one test. */
export function capacityOf(model: Model, owner: DomainClass): number {
  const limits = flatten(owner.members)
    .filter((member) => isUnique(owner, member))
    .map((member) => {
      if (member.kind === "value")
        return Math.floor(valuesOf(member) / rowsPerRecord(model, owner));
      const supplier = neededTargets(member) ? supplierOf(model, member, [owner.name]) : undefined;
      const rivals = owner.members.filter(
        (each) => each.kind === "reference" && each.target === member.target,
      );
      return supplier ? Math.floor(capacityOf(model, supplier) / rivals.length) : Infinity;
    });
  return Math.min(...limits);
}

function propertyEntry(owner: DomainClass, property: Property, isWatched: boolean): string {
  const samples = validSamples(property).map((sample) => codeOf(sample, property));
  const series = validSeries(property);
  const numbered = series && `(n) => ${series.code}`;
  if (isUnpredictable(property) || samples.length === 0 || (isWatched && !series)) {
    // With no valid sample, the fixture names this line when a test first uses it.
    if (samples.length === 0 && property.optional) return "";
    return `firstValid(${samples.join(", ")})`;
  }
  if (numbered) return numbered;
  const used = isUnique(owner, property) ? samples : samples.slice(0, 2);
  const [first] = used;
  return first !== undefined && used.length === 1 ? first : `cycle(${used.join(", ")})`;
}

/** It is tried empty first. A fixture that led back to this one would wait for itself. */
function optionalEntry(model: Model, owner: DomainClass, member: Association): string {
  const supplier = watchedReferences(owner).includes(member) && supplierOf(model, member);
  if (!supplier || suppliersBehind(model, [supplier]).has(owner)) return "";
  return `ifNeeded(() => ${namesOf(supplier).fixture}.${isUnique(owner, member) ? "create" : "shared"}())`;
}

function associationEntry(model: Model, owner: DomainClass, member: Association): string {
  const count = neededTargets(member);
  if (count === 0) return optionalEntry(model, owner, member);
  const supplier = supplierOf(model, member, [owner.name]);
  if (!supplier) {
    const message = `${owner.name}.${member.name} is required, but no ${member.target} could be stored before it`;
    const hint = `Make it optional, or add a class that extends ${member.target}.`;
    throw new UserError([{ location: member.location, message, hint }]);
  }
  const { fixture } = namesOf(supplier);
  const shared = (place: number): string => `${fixture}.shared(${place > 1 ? place : ""})`;
  if (member.kind === "collection") {
    const members = Array.from({ length: count }, (_, index) => `await ${shared(index + 1)}`);
    return `async () => [${members.join(", ")}]`;
  }
  // Two references to one class are usually meant to differ, as `from` and `to` are.
  const alike = owner.members.filter(
    (each) => neededTargets(each) && (each as Association).target === member.target,
  );
  const place = Math.min(alike.indexOf(member) + 1, capacityOf(model, supplier));
  const usual = `() => ${isUnique(owner, member) ? `${fixture}.create()` : shared(place)}`;
  const method = isUnique(owner, member) || place > 1 ? "create" : "findOrCreate";
  const wanted = wantedValues(model, supplier.members, wordsAbout(member)).map(
    (values) => `${values.includes("await ") ? "async " : ""}() => ${fixture}.${method}(${values})`,
  );
  return wanted.length > 0 ? `firstValid(${[usual, ...wanted].join(", ")})` : usual;
}

/** What no request can set keeps its default, as it would in the running app. So does what a hook may refuse a change by. */
export function keepsDefault(owner: DomainClass, member: Member): boolean {
  const isLeftAlone = !isBindable(owner, member, false) || owner.vetoing?.includes(member.path);
  return (
    Boolean(isLeftAlone) &&
    member.kind === "value" &&
    (member.optional || (member.hasDefault && !isUnique(owner, member)))
  );
}

export function fixtureEntries(
  model: Model,
  owner: DomainClass,
  members = owner.members,
): FixtureEntry[] {
  const watched = members.flatMap(({ comparison }) =>
    comparison && "property" in comparison.against ? [comparison.against.property] : [],
  );
  const valueOf = (member: Member): string => {
    if (member.kind === "embedded") {
      const inner = fixtureEntries(model, owner, member.members);
      if (inner.length === 0 && member.optional) return "";
      return `{\n${inner.map(({ name, value }) => `${name}: ${value},`).join("\n")}\n}`;
    }
    if (member.kind !== "value") return associationEntry(model, owner, member);
    return isAutomatic(member) || keepsDefault(owner, member)
      ? ""
      : propertyEntry(owner, member, watched.includes(member.name));
  };
  return members
    .map((member) => ({ name: objectKey(member.name), value: valueOf(member) }))
    .filter(({ value }) => value);
}
