import { sizeLimits, type Rules } from "../../model/constraints/rules.js";
import { isInline } from "../../model/inline.js";
import { loadRows, mayAddRow, newMember } from "../http/binding/bind-rows.js";
import { findUrl } from "../http/links.js";
import { acceptsRows, mayDoToRow, maySeeRows } from "../http/row-access.js";
import { entityLabel } from "../i18n/labels.js";
import { t } from "../i18n/messages.js";
import { collectionNamed } from "../records/associations/collection-changes.js";
import { asRow, MAX_ROWS, sentRows } from "../records/associations/inline-rows.js";
import type { Domain } from "../records/domain.js";
import { entityNamed, entityOf } from "../records/entity.js";
import { QueryError } from "../records/errors.js";
import { isStored, stateOf, type InlineRow } from "../records/state.js";
import { fieldOf, type FormField } from "./forms.js";

/** What stands for the number in the names of the blank row, until a script copies it. */
const BLANK_INDEX = "__row__";

/** One member of an inline collection, as its owner's form shows it. */
export interface FormRow<Member> {
  record: Member;
  /** What the names of its inputs start with, such as `lines[0]`. */
  name: string;
  /** Undefined while it is new. */
  id?: string;
  version?: number;
  isRemoved: boolean;
  mayEdit: boolean;
  mayRemove: boolean;
  /** Those of the row as a whole. */
  errors: string[];
}

interface FormRows<Member> {
  field: FormField;
  /** What one member is called. */
  memberLabel: string;
  rows: FormRow<Member>[];
  /** The row to copy for a new member; undefined if none may be added. */
  blank?: FormRow<Member>;
  /** The lowest number that no row has in its name. */
  nextIndex: number;
  mayReorder: boolean;
  /** Where a button sends the form to get it back unsaved. */
  action?: string;
}

/**
 * The rows that a form shows for an inline collection; undefined if the subject may not see them.
 *
 * @example
 * const lines = await rowsOf<Line>(invoice, "lines");
 */
export async function rowsOf<Member extends Domain>(
  owner: Domain,
  name: string,
): Promise<FormRows<Member> | undefined> {
  const collection = collectionNamed(owner, name);
  if (!isInline(collection))
    throw new QueryError(`${collection.declaredIn}.${name} needs the constraint widget: "inline".`);
  if (!maySeeRows(owner, collection)) return undefined;
  const members = await loadRows(owner, collection);
  const isOpen = members !== undefined && acceptsRows(owner, collection);
  const mayAdd = isOpen && mayAddRow(collection);
  const sent = sentRows(owner, collection);
  const named = new Set<unknown>(sent?.map(({ record }) => record));
  const others = (members ?? []).filter((each) => !named.has(each));
  const { least } = sizeLimits(entityOf(owner).rulesOf(collection) as Rules);
  while (mayAdd && !sent && !isStored(owner) && others.length < Math.min(least, MAX_ROWS))
    others.push(newMember(owner, collection));
  const first = Math.max(-1, ...(sent ?? []).map(({ index }) => Number(index))) + 1;
  const rows = others.map((each, place) => asRow(owner, collection, each, first + place));
  const field = { ...fieldOf(owner, name), readonly: !isOpen };
  const page = findUrl(isStored(owner) ? { action: "edit", id: owner.id } : { action: "create" });
  return {
    field: members ? field : { ...field, hint: t("rows.too.many", field.label, MAX_ROWS) },
    memberLabel: entityLabel(entityNamed(collection.target)),
    rows: [...(sent ?? []), ...rows].map((row) => formRow(row, isOpen)),
    blank: mayAdd
      ? formRow(asRow(owner, collection, newMember(owner, collection), BLANK_INDEX), true)
      : undefined,
    nextIndex: first + rows.length,
    mayReorder: isOpen && collection.positionColumn !== undefined,
    action: page && `${page}#${encodeURIComponent(field.id)}`,
  };
}

function formRow<Member>(
  { owner, record, path, isRemoved = false }: InlineRow,
  isOpen: boolean,
): FormRow<Member> {
  const isNew = !isStored(record);
  const may = (action: "update" | "delete"): boolean =>
    isOpen && (isNew || mayDoToRow(entityOf(record), action, record.id));
  return {
    record: record as Member,
    name: path,
    id: isNew ? undefined : String(record.id),
    version: isNew ? undefined : (stateOf(record).expectedVersion ?? record.version),
    isRemoved,
    mayEdit: may("update"),
    mayRemove: may("delete"),
    errors: (stateOf(owner).errors ?? [])
      .filter(
        ({ field, code }) => field === path || (field === `${path}.id` && code === "notFound"),
      )
      .map(({ message }) => message),
  };
}
