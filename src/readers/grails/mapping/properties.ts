import {
  allFields,
  constrain,
  isToMany,
  isToOne,
  targetOf,
  type ClassDraft,
  type FieldDraft,
} from "../../../model/drafts/draft.js";
import { sqlName } from "../../../model/names.js";
import { initialFor } from "../java-types.js";
import { HARMLESS } from "./values.js";

type Report = (message: string) => void;

/** Applies one line of a mapping block to a field. */
export function readProperty(
  owner: ClassDraft,
  field: FieldDraft,
  options: Record<string, unknown>,
  report: Report,
): void {
  for (const [key, value] of Object.entries(options)) {
    const isRead =
      HARMLESS.test(key) ||
      (owner.fields.includes(field) && readComputed(field, key, value)) ||
      readType(field, key, value, report) ||
      (owner.fields.includes(field) && readStorage(field, key, value, report));
    if (!isRead) report(`mapping: ${key} on ${field.name} is not translated`);
  }
  // These size the column. A constraint that says otherwise is read later, and wins.
  const { length, scale } = options;
  const type = field.type.kind === "value" && field.type.type;
  if (type === "string" && typeof length === "number")
    constrain(owner, field.name, "maxSize", length);
  if (type === "Decimal" && typeof scale === "number") constrain(owner, field.name, "scale", scale);
}

function readType(field: FieldDraft, key: string, value: unknown, report: Report): boolean {
  if (field.type.kind !== "value" || !/^(type|sqlType|enumType)$/.test(key)) return false;
  const { type, choices = [] } = field.type;
  if (["string", "Text"].includes(type) && /text|clob/i.test(String(value)))
    field.type = { kind: "value", type: "Text" };
  else if (type === "Date" && value === "date" && !field.initial)
    field.type = { kind: "value", type: "LocalDate" };
  else if (type === "enum" && value === "ordinal") {
    report(`${field.name} holds the position of one of ${choices.join(", ")}`);
    field.type = { kind: "value", type: "Int" };
    field.initial &&= choices.findIndex((choice) => choice === field.initial);
  } else return value === "string";
  return true;
}

function readComputed({ type, mapping }: FieldDraft, key: string, value: unknown): boolean {
  const isFlag = /^(insertable|update?able)$/.test(key) && typeof value === "boolean";
  if (isFlag && value) return true;
  if (type.kind !== "value") return false;
  if (isFlag) mapping[key === "insertable" ? key : "updateable"] = false;
  else if (key === "formula" && typeof value === "string") mapping.formula = value.trim();
  else return false;
  return true;
}

function readStorage(field: FieldDraft, key: string, value: unknown, report: Report): boolean {
  const { name, type, mapping } = field;
  if (key === "column" && typeof value === "string") {
    if (isToMany(field)) mapping.joinTable = { key: value, ...(mapping.joinTable as object) };
    else if (value !== sqlName(name) + (isToOne(field) ? "_id" : "")) mapping.column = value;
  } else if (key === "joinTable" && value) {
    const written = typeof value === "string" ? { name: value } : value;
    mapping.joinTable = { ...(mapping.joinTable as object), ...written };
  } else if (key === "indexColumn")
    mapping.indexColumn = (value as { name?: string })?.name ?? value;
  else if (key === "index") {
    // A reference has an index anyway.
    if (type.kind === "value" && value) mapping.index = String(value).includes(",") || value;
  } else if (/^(sort|order)$/.test(key) && isToMany(field)) mapping[key] = value;
  else if (key === "cascade") readCascade(field, String(value), report);
  else if (key === "defaultValue")
    field.initial ??= initialFor(field, fromSql(field, String(value)));
  else return false;
  return key !== "defaultValue" || field.initial !== undefined;
}

function fromSql({ type }: FieldDraft, sql: string): unknown {
  if (type.kind === "value" && type.type === "boolean")
    return /^(true|1)$/i.test(sql) || (/^(false|0)$/i.test(sql) ? false : undefined);
  return /^-?\d{1,15}(\.\d+)?$/.test(sql)
    ? Number(sql)
    : /^'(.*)'$/.exec(sql)?.[1]?.replaceAll("''", "'");
}

/** Deleting along a collection is what an owned reference at its other end does. */
function readCascade(field: FieldDraft, cascade: string, report: Report): void {
  const target = targetOf(field);
  if (!target || !/\b(all|delete)\b/.test(cascade)) return;
  const end = allFields(target).find((each) => each.name === field.mappedBy && isToOne(each));
  if (end) end.type = { kind: "BelongsTo", target: targetOf(end) as ClassDraft };
  else report(`${field.name} is no longer deleted with its owner`);
}
