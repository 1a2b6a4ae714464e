import { isToOne, type ClassDraft, type FieldDraft } from "../../../model/drafts/draft.js";
import type { ValueTypeName } from "../../../model/types.js";
import type { Expression } from "../../groovy/expressions.js";

/** A translated expression, with the kind of its value. */
export interface Value {
  code: string;
  /** `text`, `number`, `boolean`, `record`, `null`, `list`, or a field type. */
  kind: string;
  field?: FieldDraft;
  isOptional?: boolean;
  constant?: unknown;
  /** A decimal read as a double, which will do to compare it but not to calculate. */
  isDecimal?: boolean;
}

export const storedType = ({ field }: Value): { type?: string; choices?: string[] } =>
  field?.type.kind === "value" ? field.type : {};

export interface Scope {
  /** By Groovy name. */
  variables: Map<string, Value>;
  /** Set where a bare name is one of the record's properties. */
  self?: Value;
  constantOf(expression: Expression): unknown;
  /** The field that a Groovy property has become. */
  fieldOf(owner: ClassDraft, name: string): FieldDraft | undefined;
}

export class Untranslatable extends Error {}

export function refuse(): never {
  throw new Untranslatable();
}

/** Types of one kind can be compared with each other. */
const KINDS: Record<ValueTypeName, string> = {
  string: "text",
  Text: "text",
  enum: "text",
  Int: "number",
  bigint: "number",
  number: "number",
  Decimal: "Decimal",
  boolean: "boolean",
  Date: "Date",
  LocalDate: "LocalDate",
  LocalTime: "LocalTime",
  Json: "Json",
  Bytes: "Bytes",
  list: "list",
};
export const ORDERED = ["text", "number", "Date", "LocalDate", "LocalTime"];

export function valueOf(code: string, field: FieldDraft): Value {
  const { type, optional } = field;
  const kind =
    type.kind === "value"
      ? KINDS[type.type]
      : isToOne(field) || type.kind === "Embedded"
        ? "record"
        : "other";
  return { code, kind, field, isOptional: optional };
}

export function recordValue(code: string, target: ClassDraft): Value {
  return valueOf(code, {
    name: "",
    type: { kind: "reference", target },
    optional: false,
    mapping: {},
    location: target.location,
  });
}

export const truth = (code: string): Value => ({ code, kind: "boolean" });

export function numeric(value: Value): Value {
  return value.kind === "Decimal" && !value.isOptional
    ? { code: `Number(${value.code})`, kind: "number", isDecimal: true }
    : value;
}

export function equality(a: Value, operator: string, b: Value): Value {
  if (b.kind === "null" && a.field && a.kind !== "other")
    return truth(`(${a.code} ${operator} null)`);
  const { type, choices } = storedType(a);
  const isUnlisted =
    choices &&
    (b.constant === undefined
      ? storedType(b).choices !== choices
      : !choices.some((choice) => choice === b.constant));
  if (
    a.kind !== b.kind ||
    a.constant !== undefined ||
    isUnlisted ||
    [type, storedType(b).type].includes("bigint")
  )
    refuse();
  const suffix =
    { record: ".id", Date: ".getTime()" }[a.kind] ??
    (["boolean", "id", ...ORDERED].includes(a.kind) ? "" : refuse());
  const [left, right] = [a, b].map(
    ({ code, isOptional }) => code + (suffix && isOptional ? "?" : "") + suffix,
  );
  const comparison = `${left} ${operator}= ${right}`;
  // A record that is not stored yet has no id either, but is not the same as no record.
  const absent = a.kind === "record" && !a.isOptional !== !b.isOptional && (a.isOptional ? a : b);
  if (!absent) return truth(`(${comparison})`);
  const guard = operator === "==" ? `!!${absent.code} &&` : `!${absent.code} ||`;
  return truth(`(${guard} ${a.code}.id ${operator}= ${b.code}.id)`);
}
