import { isUrl } from "../../model/constraints/formats.js";
import { messageOf } from "../../model/diagnostics.js";
import { isUpload } from "../../model/members.js";
import type { Property } from "../../model/types.js";
import { isMisfit, valueType } from "../../model/value-types/index.js";
import { asRecord, type Bindable } from "../records/command.js";
import { Domain, labelOf } from "../records/domain.js";
import { entityOf, type Entity } from "../records/entity.js";
import type { DomainType } from "../records/query-types.js";
import { stateOf, valueAt } from "../records/state.js";
import { displayValue, entityLabel, memberLabel } from "../i18n/labels.js";
import { currentLocale } from "../i18n/messages.js";
import { fileTypeOf } from "../http/formats/downloads.js";
import { recordUrl } from "../http/links.js";
import { log } from "../support/log.js";
import { getterProperty, isGetter, readGetter } from "./getters.js";

export interface Display {
  /** The property's type, `reference`, or `empty` if it has no value. */
  kind: Property["type"] | "reference" | "image" | "empty";
  /** In the visitor's language. */
  text: string;
  /** As JSON has it. */
  value?: unknown;
  href?: string;
}

const EMPTY: Display = { kind: "empty", text: "" };

/** What a class is called, in the visitor's language. */
export function classLabel(subject: DomainType | Domain): string {
  return entityLabel(entityOf(subject));
}

/** What a property is called, in the visitor's language. */
export function propertyLabel(subject: DomainType | Domain, path: string): string {
  const entity = entityOf(subject);
  return memberLabel(
    entity,
    isGetter(entity, path) ? getterProperty(entity, path) : entity.member(path),
  );
}

/**
 * How to show one property or getter of a record. A password never has anything to show.
 *
 * @example
 * const { text, href } = displayOf(race, "club");
 */
export function displayOf(bindable: Bindable, path: string): Display {
  const record = asRecord(bindable);
  const entity = entityOf(record);
  if (isGetter(entity, path)) return displayGetter(record, path);
  const member = entity.member(path);
  if (member.constraints.password) return EMPTY;
  if (isUpload(member)) return displayUpload(record, path);
  const value = valueAt(record, path);
  if (value == null) return EMPTY;
  if (member.kind === "reference" || member.kind === "hasOne")
    return displayRecord(value as Domain);
  if (member.kind !== "value") throw new TypeError(`${entity.name}.${path} is not a single value.`);
  return displayProperty(entity, member, value);
}

function displayRecord(record: Domain): Display {
  return { kind: "reference", text: labelOf(record), href: recordUrl(record) };
}

/** A getter that fails shows as empty: one odd row must not break a list. */
function displayGetter(record: Domain, path: string): Display {
  const entity = entityOf(record);
  try {
    const value = readGetter(record, path);
    if (value == null || Number.isNaN(value)) return EMPTY;
    if (value instanceof Domain) return displayRecord(value);
    const property = getterProperty(entity, path, value);
    const isUntypedList = Array.isArray(value) && property.type === "string";
    return displayProperty(entity, property, isUntypedList ? value.join(", ") : value);
  } catch (error) {
    log.warn(`${entity.name}.${path} cannot be shown: ${messageOf(error)}`, { id: record.id });
    return EMPTY;
  }
}

function displayProperty(entity: Entity, member: Property, value: unknown): Display {
  const text = displayValue(entity, member, value);
  if (text === "") return EMPTY;
  return {
    kind: isMisfit(value, member) ? "string" : member.type,
    text,
    value: valueType(member).toJson(value, member),
    href: linkIn(member, text),
  };
}

function linkIn({ constraints }: Property, text: string): string | undefined {
  if (constraints.email) return `mailto:${encodeURIComponent(text).replace("%40", "@")}`;
  // Checked again here, since a stored value may be older than the constraint.
  return constraints.url && isUrl(text, [/./]) ? text : undefined;
}

function displayUpload(record: Domain, path: string): Display {
  const unloadedSize = Object.hasOwn(record, path) ? undefined : stateOf(record).sizes?.get(path);
  const bytes =
    unloadedSize === undefined ? (valueAt(record, path) as Uint8Array | undefined) : undefined;
  const size = unloadedSize ?? bytes?.length;
  if (size === undefined) return EMPTY;
  return {
    kind: bytes && fileTypeOf(bytes).type.startsWith("image/") ? "image" : "Bytes",
    text: formatSize(size),
    href: recordUrl(record, "download", { property: path }),
  };
}

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 3);
  const amount = (bytes / 1024 ** power).toLocaleString(currentLocale(), {
    maximumFractionDigits: 1,
  });
  return `${amount} ${["B", "KiB", "MiB", "GiB"][power]}`;
}
