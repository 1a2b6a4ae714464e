import { describeConstraints, typeName } from "../model/describe.js";
import { hasRowsInForm, rowInputs } from "../model/inline.js";
import {
  isAutomatic,
  isInForm,
  isScope,
  isUpload,
  lineage,
  listedMembers,
  shownMembers,
} from "../model/members.js";
import { naturalName, propertyName } from "../model/names.js";
import type { Collection, DomainClass, Member, Model } from "../model/types.js";
import { valueType } from "../model/value-types/index.js";
import { componentOf } from "../model/widgets.js";
import { namesOf, type ClassNames } from "./identifiers.js";

// What templates see. Every name here is a public contract, described in docs/templates.md.

const MAX_COLUMNS = 8;

export interface FieldData {
  /** The path from the record: `home.street` inside an embedded object. */
  name: string;
  label: string;
  /** A value's type, or `reference`, `hasOne`, `collection` or `embedded`. */
  type: string;
  optional: boolean;
  constraints: Record<string, unknown>;
  /** The class that an association or embedded object holds. */
  target: string | null;
  /** Whether it says whom the record belongs to, and is filled in by itself. */
  isScope: boolean;
  /** The keys of an enum. */
  values: string[];
  /** The app's form component that edits it. */
  component: string;
  /** The form fields inside an embedded object. */
  inputs: FieldData[];
}

type RowsData = FieldData & { rowVariable: string };

export interface ClassData extends ClassNames {
  label: string;
  /** The controller's name in URLs, and the folder of its views. */
  controllerName: string;
  controllerClass: string;
  hasViews: boolean;
  /** Whether the class reads a database view. */
  isReadOnly: boolean;
  isAuditable: boolean;
  /** Whether the list's views would take a capped total for the exact one. */
  needsTotal: boolean;
  fields: FieldData[];
  columns: FieldData[];
  filters: FieldData[];
  /** The dates, times and numbers among `columns`, which a list offers bounds for. */
  ranges: FieldData[];
  hasFilters: boolean;
  details: FieldData[];
  collections: FieldData[];
  inputs: FieldData[];
  /** The components that `inputs` use. */
  components: string[];
  listIncludes: string[];
  showIncludes: string[];
  hasUploads: boolean;
  hasOrderedCollections: boolean;
}

export interface Subject {
  model: Model;
  owner: DomainClass;
  hasViews: boolean;
  needsTotal?: boolean;
}

function fieldData(member: Member): FieldData {
  return {
    name: member.path,
    label: naturalName(member.path),
    type: member.kind === "value" ? typeName(member) : member.kind,
    optional: member.optional,
    constraints: describeConstraints(member),
    target: member.kind === "value" ? null : member.target,
    isScope: isScope(member),
    values: (member.kind === "value" && member.choices?.map(({ key }) => key)) || [],
    component: componentOf(member),
    inputs: member.kind === "embedded" ? member.members.filter(isInForm).map(fieldData) : [],
  };
}

/** An inline collection. Its fields have a `variable` of their own, which hides the class's. */
function rowsData(model: Model, collection: Collection, variable: string): RowsData {
  const inRow = (field: FieldData): FieldData & { variable: string } => ({
    ...field,
    variable,
    inputs: field.inputs.map(inRow),
  });
  const inputs = rowInputs(model, collection).map(fieldData).map(inRow);
  return {
    ...fieldData(collection),
    type: "rows",
    component: "InlineRows",
    rowVariable: variable,
    inputs,
  };
}

function isFilter(member: Member): boolean {
  if (member.kind !== "value") return member.kind === "reference";
  return member.type === "boolean" || Boolean(member.choices ?? member.constraints.inList);
}

function isRange(member: Member): boolean {
  return (
    member.kind === "value" &&
    !isFilter(member) &&
    ["number", "temporal"].includes(valueType(member).category)
  );
}

function componentsOf(inputs: FieldData[]): string[] {
  return inputs.flatMap(({ component, inputs: inner }) => [component, ...componentsOf(inner)]);
}

/** `controller` is the controller's name without its suffix, where that is not the class's. */
export function classData(subject: Subject, controller = subject.owner.name): ClassData {
  const { model, owner, hasViews, needsTotal = false } = subject;
  const shown = shownMembers(owner.members);
  // An administrator has to tell the users of one tenant from another's.
  const showsScope = lineage(model, owner.name).includes(model.security?.user ?? "");
  const onPages = shown.filter((member) => showsScope || !isScope(member));
  // A view has no page for one record, so its list leaves out only files.
  const columns = owner.isView
    ? onPages.filter((member) => !isUpload(member))
    : listedMembers(owner, showsScope).slice(0, MAX_COLUMNS);
  const editable = owner.isView ? [] : owner.members;
  const rowVariable = namesOf(owner).variable === "row" ? "member" : "row";
  const inputs = [
    ...editable.filter(isInForm).map(fieldData),
    ...editable.filter(hasRowsInForm).map((each) => rowsData(model, each, rowVariable)),
  ];
  const namesOfKind = (members: Member[], ...kinds: Member["kind"][]): string[] =>
    hasViews ? members.filter(({ kind }) => kinds.includes(kind)).map(({ name }) => name) : [];
  return {
    ...namesOf(owner),
    label: naturalName(owner.name),
    controllerName: propertyName(controller),
    controllerClass: `${controller}Controller`,
    hasViews,
    isReadOnly: owner.isView === true,
    isAuditable: owner.isAuditable === true,
    needsTotal,
    fields: owner.members.map(fieldData),
    columns: columns.map(fieldData),
    filters: onPages.filter(isFilter).map(fieldData),
    ranges: columns.filter(isRange).map(fieldData),
    hasFilters: onPages.some(isFilter) || columns.some(isRange),
    details: onPages
      // The page shows the id anyway.
      .filter(({ kind, path }) => kind !== "collection" && path !== "id")
      .toSorted((a, b) => Number(isAutomatic(a)) - Number(isAutomatic(b)))
      .map(fieldData),
    collections: shown.filter(({ kind }) => kind === "collection").map(fieldData),
    inputs,
    components: [...new Set(componentsOf(inputs))].sort(),
    // Every reference, so that a column added by hand finds its record loaded.
    listIncludes: namesOfKind(shown, "reference"),
    showIncludes: namesOfKind(shown, "reference", "hasOne"),
    hasUploads: shown.some(isUpload),
    hasOrderedCollections: shown.some((each) => each.kind === "collection" && each.positionColumn),
  };
}
