import { lineage } from "../../model/members.js";
import { naturalName, propertyName } from "../../model/names.js";
import type { Choice, Member, Property } from "../../model/types.js";
import { choiceFor } from "../../model/value-types/choices.js";
import { isText, valueType } from "../../model/value-types/index.js";
import type { Entity } from "../data/entity.js";
import { currentLocale, findMessage, t } from "./messages.js";

/** Message keys start with the class (`race`), or with a class it extends. */
export function keysFor(entity: Entity, suffix: string): string[] {
  return lineage(entity.model, entity.name).map((name) => `${propertyName(name)}.${suffix}`);
}

export function entityLabel({ name }: Entity): string {
  return findMessage([`${propertyName(name)}.label`]) ?? naturalName(name);
}

/** Inside an embedded object, `whole` gives "Home Street" where the short label is "Street". */
export function memberLabel(entity: Entity, member: Member, whole = true): string {
  const keys = keysFor(entity, `${member.path}.label`);
  return findMessage(keys) ?? naturalName(whole ? member.path : member.name);
}

export function choiceLabel(entity: Entity, property: Property, { key, label }: Choice): string {
  const fallback = /^[\p{L}\p{N}_]+$/u.test(label) ? naturalName(label) : label;
  return findMessage(keysFor(entity, `${property.path}.${key}`)) ?? fallback;
}

const formats = new Map<string, ReturnType<typeof formatsFor>>();

function formatsFor(
  locale: string,
): Record<"instant" | "day", Intl.DateTimeFormat> & { point: string } {
  return {
    instant: new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeStyle: "short" }),
    day: new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeZone: "UTC" }),
    point: new Intl.NumberFormat(locale).format(1.5).replace(/\p{Nd}/gu, ""),
  };
}

/** A value as the visitor's language writes it. Numbers keep every digit, and are not grouped. */
export function displayValue(entity: Entity, property: Property, value: unknown): string {
  if (value == null) return "";
  if (isText(property)) return String(value);
  const locale = currentLocale();
  const format = formats.get(locale) ?? formatsFor(locale);
  formats.set(locale, format);
  const item = (each: unknown): string => {
    const choice = choiceFor(each, property);
    return choice ? choiceLabel(entity, property, choice) : String(each);
  };
  switch (property.type) {
    case "boolean":
      return t(`default.boolean.${String(value)}`);
    case "Date":
      return format.instant.format(value as Date);
    case "LocalDate":
      return format.day.format(new Date(value as string));
    case "number":
    case "Decimal":
      return String(value).replace(".", format.point);
    case "enum":
    case "list":
      return [value].flat().map(item).join(", ");
    default:
      return valueType(property).toText(value, property);
  }
}
