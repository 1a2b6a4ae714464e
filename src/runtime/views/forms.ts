import { checkValue } from "../../model/constraints/checks.js";
import { sizeLimits, type Rules } from "../../model/constraints/rules.js";
import { isInline } from "../../model/inline.js";
import { flatten, isUpload, topOf } from "../../model/members.js";
import type { Member, Property, ValueTypeName } from "../../model/types.js";
import { hasEmptyChoice } from "../../model/value-types/choices.js";
import { INVALID, isMisfit, isText, parseText, valueType } from "../../model/value-types/index.js";
import { componentOf } from "../../model/widgets.js";
import { mayBind } from "../http/binding/binder.js";
import { findUrl, isAvailable, url } from "../http/links.js";
import { Params } from "../http/params.js";
import { REQUEST } from "../http/request-context.js";
import { displayValue, keysFor, memberLabel } from "../i18n/labels.js";
import { findMessage, t } from "../i18n/messages.js";
import { formRecordOf, inputName } from "../records/associations/inline-rows.js";
import { isTypedNumber, toTypedNumber } from "../i18n/typed-numbers.js";
import { asRecord, type Bindable } from "../records/command.js";
import type { Domain } from "../records/domain.js";
import { entityNamed, entityOf, type Entity } from "../records/entity.js";
import { isKept } from "../records/kept-values.js";
import { isStored, stateOf, valueAt } from "../records/state.js";
import type { Link } from "../routing/link.js";
import type { FieldError } from "../validation/field-errors.js";
import { constraintAttributes, type Attributes } from "./attributes.js";
import { formatSize } from "./display.js";

/** One choice of a select, or of a group of checkboxes. */
export interface Option {
  value: string;
  label: string;
  selected: boolean;
}

/** What `fieldOf` gives: all that one control shows. */
export interface FormField {
  id: string;
  name: string;
  label: string;
  /** What was typed, if the form is being shown again; else the property's value, or a reference's id. */
  value: string;
  required: boolean;
  readonly: boolean;
  /** Whether it holds a stored upload that the record can do without. */
  isRemovable: boolean;
  /** The ids of its hint and its errors. */
  describedBy?: string;
  hint?: string;
  errors: string[];
  /** For the control: its name, its ARIA links, and the constraints that HTML can check. */
  attributes: Attributes;
  /** For a property that is one or some of a list. */
  options: Option[];
}

export interface RecordForm {
  action: string;
  cancelUrl?: string;
  isNew: boolean;
  multipart: boolean;
  version?: number;
  errors: { fieldId: string; message: string }[];
}

let serverZone: string | undefined;

const fieldId = (path: string): string => `field-${path}`;

/**
 * What the form of a record or command shows around its fields. `target` is where it goes, if not
 * to `save` or `update`.
 */
export function formOf(bindable: Bindable, target?: Link): RecordForm {
  const record = asRecord(bindable);
  const { errors = [], expectedVersion } = stateOf(record);
  const isNew = !isStored(record);
  const back = isNew ? { action: "index" } : { action: "show", id: record.id };
  return {
    action: url(target ?? (isNew ? { action: "save" } : { action: "update", id: record.id })),
    cancelUrl: isAvailable(back) ? findUrl(back) : undefined,
    isNew,
    multipart: flatten(withRowMembers(entityOf(record))).some(isUpload),
    version: isNew ? undefined : (expectedVersion ?? record.version),
    errors: errors.map((error) => summaryOf(record, error)),
  };
}

function withRowMembers({ members }: Entity): Member[] {
  return [
    ...members,
    ...members.filter(isInline).flatMap(({ target }) => entityNamed(target).members),
  ];
}

/** An error in a row says which, counting as the page does. */
function summaryOf(
  record: Domain,
  { field, code, message }: FieldError,
): RecordForm["errors"][number] {
  for (const rows of stateOf(record).sentRows?.values() ?? []) {
    const row = rows.find(({ path }) => topOf(field) === path);
    if (!row) continue;
    const isOfRow = code === "notFound" && field === `${row.path}.id`;
    const label = memberLabel(entityOf(record), row.collection);
    return {
      fieldId: fieldId(isOfRow ? row.path : field),
      message: t("rows.error", label, rows.indexOf(row) + 1, message),
    };
  }
  return { fieldId: fieldId(field), message };
}

/**
 * All that a form control needs to know about one property of a record.
 *
 * @example
 * const { label, value, errors, attributes } = fieldOf(race, "name");
 */
export function fieldOf(bindable: Bindable, path: string): FormField {
  const record = asRecord(bindable);
  const entity = entityOf(record);
  const member = entity.member(path);
  const rules = entity.rulesOf(member) as Rules;
  const name = inputName(record, path);
  const id = fieldId(name);
  const value = member.kind === "value" ? textOf(record, member) : idsOf(record, member);
  const errors = (stateOf(formRecordOf(record)).errors ?? []).filter(({ field }) => field === name);
  const hint = findMessage(keysFor(entity, `${path}.hint`)) ?? defaultHint(record, member, rules);
  const readonly = !mayBind(record, member) || hasUntypableItems(record, member);
  const isExempt = member.kind === "value" && wouldBeRefused(record, member, rules);
  const required = !readonly && !isExempt && isRequired(record, member, rules);
  const isTyped = ["InputField", "TextAreaField"].includes(componentOf(member));
  const described = [hint && `${id}-hint`, errors.length > 0 && `${id}-errors`].filter(Boolean);
  const describedBy = described.join(" ") || undefined;
  return {
    id,
    name,
    label: memberLabel(entity, member, false),
    value,
    required,
    readonly,
    isRemovable:
      isUpload(member) &&
      member.optional &&
      !readonly &&
      isStored(record) &&
      hasUpload(record, path),
    describedBy,
    hint,
    errors: errors.map(({ message }) => message),
    attributes: {
      id,
      name,
      ...(member.kind === "value" &&
        (isExempt
          ? exemptAttributes(record, member, value)
          : constraintAttributes(member, rules, value))),
      required,
      [isTyped ? "readonly" : "disabled"]: readonly,
      "aria-invalid": errors.length > 0 ? "true" : undefined,
      "aria-describedby": describedBy,
    },
    options: member.kind === "value" ? optionsOf(entity, member, value) : [],
  };
}

/** The file of a row is not loaded, but its size is known. */
function hasUpload(record: Domain, path: string): boolean {
  const isUnread = !Object.hasOwn(record, path) && stateOf(record).sizes?.has(path);
  return isUnread || valueAt(record, path) != null;
}

function textOf(record: Domain, property: Property): string {
  if (property.constraints.password || isUpload(property)) return "";
  const typed = stateOf(record).typed?.get(property.path);
  if (typed !== undefined) return typed;
  const value = valueAt(record, property.path);
  const text = value == null ? "" : valueType(property).toText(value, property);
  return isTypedNumber(property) ? toTypedNumber(text, property) : text;
}

/** One to a line. Only a reference has its id without being loaded. */
function idsOf(record: Domain, member: Member): string {
  const isAtHand = member.kind === "reference" || Object.hasOwn(record, member.path);
  if (member.kind === "embedded" || !isAtHand) return "";
  const related = [valueAt(record, member.path) ?? []].flat() as Domain[];
  return related.map(({ id }) => id).join("\n");
}

/** Whether a form would not take the value back, since its control cannot hold it. */
function isUntypable(value: unknown, property: Property): boolean {
  if (value == null || isText(property)) return false;
  const text = valueType(property).toText(value, property);
  return isMisfit(value, property) || parseText(text, property) === INVALID;
}

/** An array with nulls or dimensions cannot be typed as one item to a line. */
function hasUntypableItems(record: Domain, member: Member): boolean {
  if (member.kind !== "value" || member.type !== "list" || !member.sqlType) return false;
  return isMisfit(valueAt(record, member.path), member);
}

/** Whether the browser would stop the form over a stored value that the server lets stay. */
function wouldBeRefused(record: Domain, property: Property, rules: Rules): boolean {
  if (!isStored(record) || rules.password || isUpload(property)) return false;
  const value = valueAt(record, property.path);
  if (isUntypable(value, property)) return true;
  return (
    isKept(record, property, value) &&
    ((value === "" && !isText(property)) || checkValue(property, rules, value).length > 0)
  );
}

/** The control for such a value checks nothing, and leaves that to the server. */
function exemptAttributes(record: Domain, property: Property, text: string): Attributes {
  const { type, step } = constraintAttributes(property, {}, text);
  if (!type) return {};
  const isPlain = isText(property) || isUntypable(valueAt(record, property.path), property);
  return isPlain ? { type: "text" } : { type, step };
}

function isRequired(record: Domain, member: Member, rules: Rules): boolean {
  const entity = entityOf(record);
  const names = member.path.split(".");
  // Everything inside an optional embedded object may be left empty together.
  if (names.some((_, depth) => entity.member(names.slice(0, depth + 1).join(".")).optional))
    return false;
  if (member.kind !== "value") return member.kind === "reference";
  if (member.type === "boolean" || member.type === "list" || hasEmptyChoice(member)) return false;
  if (isStored(record) && (rules.password || isUpload(member))) return false;
  return !isText(member) || rules.blank === false;
}

/** What a form says under a field of each type, unless the app's messages say something else. */
const HINTS: Record<
  ValueTypeName,
  ((property: Property, rules: Rules) => string | undefined) | null
> = {
  Bytes: (_, rules) => t("default.upload.hint", formatSize(sizeLimits(rules).most)),
  list: ({ choices }) => (choices ? undefined : t("default.list.hint")),
  Json: () => t("default.json.hint"),
  Date: () =>
    t("default.zone.hint", (serverZone ??= new Intl.DateTimeFormat().resolvedOptions().timeZone)),
  string: null,
  Text: null,
  Int: null,
  bigint: null,
  number: null,
  Decimal: null,
  boolean: null,
  LocalDate: null,
  LocalTime: null,
  enum: null,
};

function defaultHint(record: Domain, member: Member, rules: Rules): string | undefined {
  if (member.kind !== "value") return undefined;
  if (rules.password && isStored(record)) {
    const request = REQUEST.find();
    const wasTyped = request?.body && new Params(request).text(member.path);
    return findMessage([...(wasTyped ? ["form.password.dropped"] : []), "default.password.hint"]);
  }
  return HINTS[member.type]?.(member, rules);
}

/** The values that a property may take. `text` has those now chosen, one to a line. */
export function optionsOf(entity: Entity, property: Property, text: string): Option[] {
  const isList = property.type === "list";
  const item: Property = isList ? { ...property, type: "enum" } : property;
  const allowed =
    entity.rulesOf(property).inList ??
    property.choices?.map(({ value }) => value) ??
    (property.type === "boolean" ? [true, false] : []);
  const chosen = new Set((isList ? text.split("\n") : [text]).filter(Boolean));
  const options = allowed.map((each) => {
    const value = valueType(item).toText(each, item);
    return { value, label: displayValue(entity, item, each), selected: chosen.delete(value) };
  });
  // A stored value that is no longer allowed stays in sight, rather than silently becoming another.
  const unlisted = options.length > 0 ? [...chosen] : [];
  return [...options, ...unlisted.map((value) => ({ value, label: value, selected: true }))];
}
