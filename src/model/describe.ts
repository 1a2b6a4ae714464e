import { flatten, isDerived, isProperty } from "./members.js";
import type { DomainClass, Member, Model, Property } from "./types.js";

export interface DescribedProperty {
  name: string;
  type: string;
  optional: boolean;
  constraints: Record<string, unknown>;
  /** The choices of an enum, or of a list of one. */
  values?: string[];
  /** The SQL that computes it. */
  formula?: string;
  /** Whether only the database gives it a value. */
  readOnly?: true;
}

export interface DescribedAssociation {
  name: string;
  kind: "many-to-one" | "one-to-one" | "one-to-many" | "many-to-many" | "embedded";
  target: string;
  optional: boolean;
  constraints: Record<string, unknown>;
  /** The properties of an embedded object, by their path. */
  properties?: DescribedProperty[];
}

export interface DescribedClass {
  name: string;
  extends: string | null;
  abstract: boolean;
  table: string | null;
  /** Whether `table` is a view. */
  view?: true;
  importedFrom?: string;
  /** The references that lead to whom a row belongs, joined by dots. Empty for the tenant class. */
  scopedBy?: { path: string; to: "tenant" | "user" };
  /** Whether the class or a parent has a `static scope`. */
  hasScope?: true;
  properties: DescribedProperty[];
  associations: DescribedAssociation[];
}

/** The public form of the model, as `describe --json` prints it and generators receive it. */
export function describeModel(model: Model): { classes: DescribedClass[] } {
  return { classes: model.classes.map(describeClass) };
}

export function describeClass(owner: DomainClass): DescribedClass {
  const members = owner.members.filter(({ name }) => name !== "id");
  return {
    name: owner.name,
    extends: owner.extends,
    abstract: owner.abstract,
    table: owner.ownTable ?? owner.table,
    view: owner.isView,
    importedFrom: owner.importedFrom,
    scopedBy: owner.scopedBy && { ...owner.scopedBy, path: owner.scopedBy.path.join(".") },
    hasScope: owner.hasScope,
    properties: members.filter(isProperty).map(describeProperty),
    associations: members
      .filter((member) => member.kind !== "value")
      .map((member) => ({
        name: member.name,
        kind: associationKind(member),
        target: member.target,
        optional: member.optional,
        constraints: describeConstraints(member),
        ...(member.kind === "embedded" && {
          properties: flatten(member.members).filter(isProperty).map(describeProperty),
        }),
      })),
  };
}

function describeProperty(property: Property): DescribedProperty {
  return {
    name: property.path,
    type: typeName(property),
    optional: property.optional,
    constraints: describeConstraints(property),
    ...(property.choices && { values: property.choices.map(({ key }) => key) }),
    formula: property.formula,
    ...(isDerived(property) && { readOnly: true }),
  };
}

export function typeName({ type, choices }: Property): string {
  if (type !== "list") return type;
  return choices ? "enum[]" : "string[]";
}

export function describeConstraints({ constraints, computed }: Member): Record<string, unknown> {
  const { matches, url } = constraints;
  return {
    ...constraints,
    ...(matches && { matches: matches.source }),
    ...(Array.isArray(url) && { url: url.map(({ source }) => source) }),
    ...computed,
  };
}

export function associationKind(member: Exclude<Member, Property>): DescribedAssociation["kind"] {
  switch (member.kind) {
    case "embedded":
      return "embedded";
    case "hasOne":
      return "one-to-one";
    case "reference":
      return member.oneToOne ? "one-to-one" : "many-to-one";
    case "collection":
      return member.joinTable && member.inverse ? "many-to-many" : "one-to-many";
  }
}
