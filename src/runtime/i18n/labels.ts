import pluralize from "pluralize";
import { lineage } from "../../model/members.js";
import { naturalName, propertyName } from "../../model/names.js";
import type { Choice, Member, Model, Property } from "../../model/types.js";
import { choiceFor } from "../../model/value-types/choices.js";
import { isText, valueType } from "../../model/value-types/index.js";
import type { Wording } from "../../model/value-types/value-type.js";
import { memoize } from "../support/memoize.js";
import { currentLocale, findMessage, MESSAGES, t } from "./messages.js";

/** A class, by its name in a model. */
export interface ModelClass {
  model: Model;
  name: string;
}

// Working a name out takes longer than all else that a cell of a table needs.
const naturalNames = new Map<string, string>();
const prefixes = new WeakMap<ModelClass, string[]>();

export const fallbackLabel = (name: string): string => memoize(naturalNames, name, naturalName);

/** Message keys start with the class (`race`), or with a class it extends. */
export function keysFor(entity: ModelClass, suffix: string): string[] {
  return memoize(prefixes, entity, () => lineage(entity.model, entity.name).map(propertyName)).map(
    (prefix) => `${prefix}.${suffix}`,
  );
}

export function entityLabel(entity: ModelClass): string {
  return findMessage(keysFor(entity, "label").slice(0, 1)) ?? fallbackLabel(entity.name);
}

const plurals = new Map<string, string>();

function englishPlural(label: string): string {
  // The library would give "DVDS".
  return /\p{Lu}[A-RT-Z]$/u.test(label) ? `${label}s` : pluralize(label);
}

/** The message `PREFIX.plural`, or in English the plural of `label`. No other language is guessed. */
export function findPlural(prefix: string, label: string): string | undefined {
  const [pluralKey, labelKey] = [`${prefix}.plural`, `${prefix}.label`];
  const messages = MESSAGES.find();
  const isTranslated = (key: string): boolean =>
    messages?.in(currentLocale()).get(key) !== messages?.bundles[""]?.[key];
  // The default bundle's plural does not belong to a label that has been translated.
  const given =
    isTranslated(labelKey) && !isTranslated(pluralKey) ? undefined : findMessage([pluralKey]);
  if (given !== undefined) return given;
  return /^en(-|$)/.test(currentLocale()) ? memoize(plurals, label, englishPlural) : undefined;
}

export function entityPlural(entity: ModelClass): string | undefined {
  return findPlural(propertyName(entity.name), entityLabel(entity));
}

/** Inside an embedded object, `whole` gives "Home Street" where the short label is "Street". */
export function memberLabel(entity: ModelClass, member: Member, whole = true): string {
  const keys = keysFor(entity, `${member.path}.label`);
  return findMessage(keys) ?? fallbackLabel(whole ? member.path : member.name);
}

function choiceLabel(entity: ModelClass, property: Property, { key, label }: Choice): string {
  const fallback = /^[\p{L}\p{N}_]+$/u.test(label) ? fallbackLabel(label) : label;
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

/** How the visitor's language writes the values of one property. */
class LocalWording implements Wording {
  private readonly formats = memoize(formats, currentLocale(), formatsFor);

  constructor(
    private readonly entity: ModelClass,
    private readonly property: Property,
  ) {}

  instant(date: Date): string {
    return this.formats.instant.format(date);
  }

  day(date: Date): string {
    return this.formats.day.format(date);
  }

  numeral(digits: string): string {
    return digits.replace(".", this.formats.point);
  }

  boolean(flag: boolean): string {
    return t(`default.boolean.${String(flag)}`);
  }

  choice(item: string | number): string {
    const choice = choiceFor(item, this.property);
    return choice ? choiceLabel(this.entity, this.property, choice) : String(item);
  }
}

/** A value as the visitor's language writes it. Numbers keep every digit, and are not grouped. */
export function displayValue(entity: ModelClass, property: Property, value: unknown): string {
  if (value == null) return "";
  if (isText(property)) return String(value);
  return valueType(property).display(value, new LocalWording(entity, property));
}
