import type {
  Association,
  Collection,
  DomainClass,
  Embedded,
  Member,
  Model,
  Property,
  Reference,
} from "./types.js";
import { valueType } from "./value-types/index.js";

// Questions about a built model, shared by the generators and the runtime.

const indexes = new WeakMap<Model, Map<string, DomainClass>>();

export function classNamed(model: Model, name: string): DomainClass {
  let index = indexes.get(model);
  if (!index) indexes.set(model, (index = new Map(model.classes.map((each) => [each.name, each]))));
  const found = index.get(name);
  if (!found) throw new Error(`${name} is not a domain class`);
  return found;
}

/** The class's name, then its parent's, and so on. */
export function lineage(model: Model, name: string): string[] {
  const parent = classNamed(model, name).extends;
  return parent ? [name, ...lineage(model, parent)] : [name];
}

/** The class and all that extend it. */
export function withSubclasses(model: Model, name: string): DomainClass[] {
  return model.classes.filter((each) => lineage(model, each.name).includes(name));
}

export function isAssociation(member: Member): member is Association {
  return member.kind !== "value" && member.kind !== "embedded";
}

export function isReference(member: Member): member is Reference {
  return member.kind === "reference";
}

export function isCollection(member: Member): member is Collection {
  return member.kind === "collection";
}

export function isProperty(member: Member): member is Property {
  return member.kind === "value";
}

export function isUpload(member: Member): boolean {
  return member.kind === "value" && member.type === "Bytes";
}

export function isAutomatic(member: Member): boolean {
  return member.kind === "value" && member.automatic !== undefined;
}

export function hasFormula(member: Member): member is Property & { formula: string } {
  return member.kind === "value" && member.formula !== undefined;
}

/** Whether saving a new record, or a stored one, writes the member. */
export function isWritten(member: Member, stored: boolean): boolean {
  if (member.kind !== "value") return true;
  return !member.formula && (stored ? member.updateable : member.insertable) !== false;
}

/** The part of a composite key that is numbered at insert, such as a serial beside a partition's date. */
export function numberedPart({ key, members }: DomainClass): Property | undefined {
  return members
    .filter(isProperty)
    .find((each) => key.members.includes(each.path) && !isWritten(each, false));
}

/** Whether only the database ever gives the member a value. */
export function isDerived(member: Member): boolean {
  return !isWritten(member, false) && !isWritten(member, true);
}

/** The members with each embedded object replaced by the properties inside it. */
export function flatten(members: readonly Member[]): Exclude<Member, Embedded>[] {
  return members.flatMap((member) =>
    member.kind === "embedded" ? flatten(member.members) : [member],
  );
}

/** `home` for `home.street`. */
export function topOf(path: string): string {
  return path.replace(/\..*/, "");
}

/** The table that the class shares with its hierarchy. */
export function sharedTableOf({ name, table }: DomainClass): string {
  if (table === null) throw new Error(`${name} has no table`);
  return table;
}

export function memberAt(members: readonly Member[], path: string): Member | undefined {
  const [name, ...rest] = path.split(".");
  const member = members.find((each) => each.name === name);
  if (rest.length === 0) return member;
  return member?.kind === "embedded" ? memberAt(member.members, rest.join(".")) : undefined;
}

/** The columns that a member occupies in its own class's table. */
export function columnsOf(member: Member): string[] {
  if (member.kind === "embedded") return member.members.flatMap(columnsOf);
  if (member.kind === "reference") return member.columns;
  return member.kind === "value" ? [member.column] : [];
}

/** The members, this one first, that are unique together; undefined if it is not unique. */
export function uniqueGroup(owner: DomainClass, member: Member): string[] | undefined {
  if (owner.key.members.at(-1) === member.path && !numberedPart(owner)) {
    return [member.path, ...owner.key.members.slice(0, -1)];
  }
  const { unique } = member.constraints;
  if (unique === true || (isReference(member) && member.oneToOne)) return [member.path];
  if (!unique) return undefined;
  const prefix = member.path.slice(0, -member.name.length);
  return [member.path, ...[unique].flat().map((name) => prefix + name)];
}

/** Whether a request may set the member, on a new record or on a stored one. `isGranted` is what its `bindable` function says. */
export function isBindable(
  owner: DomainClass,
  member: Member,
  stored: boolean,
  isGranted = false,
): boolean {
  if (
    isAutomatic(member) ||
    !isWritten(member, stored) ||
    member.constraints.bindable === false ||
    (member.computed.bindable && !isGranted)
  )
    return false;
  // The other end of these holds the link, so it is changed there.
  if (member.kind === "hasOne" || (isCollection(member) && !member.joinTable)) return false;
  if (owner.key.members.includes(member.path)) return !stored;
  // With no default, a required value has to be given once.
  if (member.constraints.editable === false) return !stored && needsValue(member);
  return true;
}

/** Whether a record cannot be saved until someone gives the member a value. */
export function needsValue(member: Member): boolean {
  if (member.optional || member.hasDefault || isAutomatic(member)) return false;
  return member.kind !== "collection" && member.kind !== "hasOne";
}

/** Whether list and show pages, search and export may reveal the member. */
export function isShown(member: Member): boolean {
  const { display, password } = member.constraints;
  return !password && display !== false && display !== "NONE" && display !== "INPUT_ONLY";
}

export function isInForm(member: Member): boolean {
  const { display, bindable } = member.constraints;
  if (display === false || display === "NONE" || display === "OUTPUT_ONLY") return false;
  if (isAutomatic(member) || isDerived(member)) return false;
  if (bindable === false || member.kind === "hasOne") return false;
  return !isCollection(member) || member.joinTable !== undefined;
}

/** The shown members, with the properties of shown embedded objects in their place. */
export function shownMembers(members: readonly Member[]): Exclude<Member, Embedded>[] {
  return members
    .filter(isShown)
    .flatMap((member) => (member.kind === "embedded" ? shownMembers(member.members) : [member]));
}

/** The property that names a record whose class has no `toString`. */
export function labelProperty(owner: DomainClass): Property | undefined {
  const texts = owner.members
    .filter(isProperty)
    .filter((each) => each.type === "string" && isShown(each));
  return (
    texts.find((each) => each.name === "name" || each.name === "title") ??
    texts.find((each) => !each.optional)
  );
}

export function isScope(member: Member): boolean {
  return member.kind === "reference" && member.isScope === true;
}

/** The members that suit a column of a list: short values and references. The scope is the same in every row. */
export function listedMembers(owner: DomainClass, withScope = false): (Property | Reference)[] {
  return shownMembers(owner.members).filter((member): member is Property | Reference => {
    if (member.kind !== "value")
      return member.kind === "reference" && (withScope || !member.isScope);
    return (
      valueType(member).sortable && (!member.automatic || member.constraints.display !== undefined)
    );
  });
}
