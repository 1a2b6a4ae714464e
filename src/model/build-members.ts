import { applyConstraints } from "./constraints/read.js";
import { linkFileNames } from "./constraints/uploads.js";
import {
  Computed,
  RESERVED_MEMBERS,
  Settings,
  type AssociationKind,
  type FieldDeclaration,
  type MembersDeclaration,
} from "./declarations.js";
import type { Diagnostics } from "./diagnostics.js";
import { columnsOf } from "./members.js";
import { fitName, isIdentifier, sqlName } from "./names.js";
import { suggest } from "./suggest.js";
import type { Embedded, Member, Property } from "./types.js";
import { INVALID, valueType } from "./value-types/index.js";

/** The members of a class with the given ancestry (topmost first), constraints applied. */
export function buildMembers(
  ancestry: MembersDeclaration[],
  problems: Diagnostics,
  prefix = "",
): Member[] {
  const members = new Map<string, Member>();
  const known = new Set(ancestry.flatMap(({ fields }) => fields.map(({ name }) => name)));
  for (const owner of ancestry) {
    for (const field of owner.fields) {
      if (!hasUsableName(field, problems)) continue;
      const member = buildMember(field, owner.name, prefix, problems);
      const inherited = members.get(field.name);
      if (member && inherited && typeOf(member) !== typeOf(inherited)) {
        const message = `${field.name} has another type in ${inherited.declaredIn}`;
        problems.add(field.location, message, "Give it the same type, or another name.");
      } else if (member) {
        members.set(field.name, { ...member, declaredIn: inherited?.declaredIn ?? owner.name });
      }
    }
  }
  for (const owner of ancestry) {
    for (const [name, { value, location }] of owner.constraints) {
      const member = members.get(name);
      if (ancestry.some(({ unstored }) => unstored.includes(name))) {
        const message = `constraints name ${name}, which is not stored`;
        problems.add(location, message, "Check it in the validator of a stored property.");
      } else if (!known.has(name)) {
        const message = `constraints name "${name}", which is not a property of ${owner.name}`;
        problems.add(location, message, suggest(name, known));
      } else if (!(value instanceof Settings)) {
        const hint = `For example: ${name}: { nullable: true }`;
        problems.add(location, `the constraints of ${name} must be an object literal`, hint);
      } else if (member) {
        applyConstraints(member, value, problems);
        checkUniqueScope(member, value, members, known, problems);
      }
    }
  }
  linkFileNames([...members.values()], problems);
  return [...members.values()];
}

function typeOf(member: Member): string {
  return member.kind === "value" ? member.type : `${member.kind} ${member.target}`;
}

function hasUsableName({ name, location }: FieldDeclaration, problems: Diagnostics): boolean {
  if (RESERVED_MEMBERS.has(name)) {
    const message = `the property "${name}" collides with the "${name}" that every record has`;
    const hint = `Rename it; static mapping = { newName: { column: "${sqlName(name)}" } } keeps a column's name.`;
    return problems.add(location, message, hint) ?? false;
  }
  if (!isIdentifier(name) || name.startsWith("_")) {
    const hint = "Start it with a letter, or make it private if it is not to be stored.";
    return problems.add(location, `"${name}" cannot be the name of a property`, hint) ?? false;
  }
  return true;
}

function buildMember(
  field: FieldDeclaration,
  declaredIn: string,
  prefix: string,
  problems: Diagnostics,
): Member | undefined {
  const { name, type, optional, absentIsNull, location, initial } = field;
  const base = {
    name,
    path: prefix + name,
    optional,
    absentIsNull,
    hasDefault: initial?.value != null,
    constraints: {},
    computed: {},
    declaredIn,
    location,
  };
  if (type.kind === "unreadable") return undefined;
  if (type.kind === "value") {
    const column = fitName(base.path.split(".").map(sqlName).join("_"));
    const property: Property = { ...base, kind: "value", type: type.type, column };
    if (type.choices) property.choices = type.choices;
    if (type.allowed) property.constraints.inList = type.allowed;
    property.defaultText = readDefault(property, field, problems);
    return property;
  }
  if (type.kind === "Embedded") {
    const members = buildMembers([type.target], problems, `${base.path}.`) as Embedded["members"];
    const { name: target, location: home } = type.target;
    return { ...base, kind: "embedded", target, targetFile: home.file, members };
  }
  if (prefix) {
    const hint = "Move it to the domain class that embeds this one.";
    return problems.add(location, `an embedded class cannot hold the association ${name}`, hint);
  }
  return buildAssociation(base, type.kind, type.target);
}

/** Links and columns stay blank until every class is known. */
function buildAssociation(
  base: Omit<Embedded, "kind" | "target" | "targetFile" | "members">,
  kind: AssociationKind,
  target: string,
): Member {
  if (kind === "HasOne") return { ...base, kind: "hasOne", target, inverse: "" };
  if (kind === "HasMany") return { ...base, kind: "collection", target };
  if (kind === "OrderedMany") {
    return {
      ...base,
      kind: "collection",
      target,
      positionColumn: fitName(`${sqlName(base.name)}_idx`),
    };
  }
  const owned = kind === "BelongsTo";
  return { ...base, kind: "reference", target, owned, oneToOne: false, columns: [] };
}

function readDefault(
  property: Property,
  { initial }: FieldDeclaration,
  problems: Diagnostics,
): string | undefined {
  if (initial?.value == null || initial.value instanceof Settings) return undefined;
  if ([initial.value].flat().some((item) => item instanceof Computed)) return undefined;
  const type = valueType(property);
  const value = type.parse(initial.value, property);
  if (value === INVALID) {
    if (property.type === "Json") return undefined;
    const message = `the default of ${property.name} is not a valid ${property.type}`;
    return problems.add(initial.location, message);
  }
  return value instanceof Date ? value.toISOString() : type.toText(value, property);
}

function checkUniqueScope(
  member: Member,
  written: Settings,
  members: Map<string, Member>,
  known: Set<string>,
  problems: Diagnostics,
): void {
  const { unique = false } = member.constraints;
  if (typeof unique === "boolean") return;
  const location = written.get("unique")?.location;
  for (const name of location ? [unique].flat() : []) {
    const scope = members.get(name);
    if (!known.has(name)) {
      const message = `${member.name} is unique within "${name}", which is not a property`;
      problems.add(location, message, suggest(name, known));
    } else if (scope && scope.kind !== "reference" && columnsOf(scope).length !== 1) {
      problems.add(location, `${member.name} cannot be unique within ${name}: it is not a column`);
    }
  }
}
