import { isDeepStrictEqual } from "node:util";
import { isUpload } from "../../../model/members.js";
import type { Embedded, Member, Property } from "../../../model/types.js";
import { hasEmptyChoice } from "../../../model/value-types/choices.js";
import { INVALID, valueType } from "../../../model/value-types/index.js";
import { rememberNumerals } from "../../../model/value-types/json-text.js";
import { fieldsOf, isStored, type Fields } from "../../records/state.js";
import { t } from "../../i18n/messages.js";
import { Binder, expectVersion } from "./binder.js";
import { HttpError } from "../http-error.js";

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Sets the properties that a JSON object names. Text is taken exactly as sent. */
export class JsonBinder extends Binder {
  bind(json: unknown, exact: unknown): void {
    if (!isObject(json)) throw new HttpError(400, t("error.object.expected"));
    expectVersion(this.record, json.version);
    this.bindMembers(this.entity.members, fieldsOf(this.record), json, exact as Fields);
  }

  private bindMembers(members: Member[], holder: Fields, json: Fields, exact: Fields): void {
    for (const member of this.bindable(members)) {
      if (!Object.hasOwn(json, member.name)) continue;
      const [input, exactInput] = [json[member.name], exact[member.name]];
      if (member.kind === "value") {
        this.bindProperty(member, holder, input, exactInput);
      } else if (member.kind === "embedded") {
        this.bindEmbedded(member, holder, input, exactInput);
      } else if (member.kind === "reference") {
        this.setReference(holder, member, input);
      } else if (member.kind === "collection") {
        const items = input === null ? [] : Array.isArray(input) ? input : [INVALID];
        const stubs = items.map((item) => this.stubFor(member, item));
        this.set(holder, member, stubs.includes(INVALID) ? INVALID : stubs, input);
      }
    }
  }

  /** A value that comes back as it was sent is left alone: it may be one that cannot be given. */
  private bindProperty(property: Property, holder: Fields, input: unknown, exact: unknown): void {
    const value = convert(property, valueType(property).needsDigits ? exact : input);
    const isDocument = property.type === "Json" && value !== INVALID;
    if (isDocument) rememberNumerals(value, exact);
    // Two numbers that differ only past a double's digits would pass for the same.
    const isExact = !isDocument || isDeepStrictEqual(input, exact);
    const mayBeEcho = isExact && isStored(this.record) && !isUpload(property);
    if (mayBeEcho && isAsSent(property, input, holder[property.name])) return;
    this.set(holder, property, value, input);
  }

  private bindEmbedded(member: Embedded, holder: Fields, input: unknown, exact: unknown): void {
    if (!isObject(input)) return this.set(holder, member, input === null ? null : INVALID, input);
    const embedded = (holder[member.name] ??= new (this.entity.embeddedType(member))());
    this.bindMembers(member.members, embedded as Fields, input, exact as Fields);
  }
}

function isAsSent(property: Property, input: unknown, current: unknown): boolean {
  if (current == null) return false;
  const sent = JSON.stringify(valueType(property).toJson(current, property));
  return isDeepStrictEqual(input, JSON.parse(sent));
}

function convert(property: Property, input: unknown): unknown {
  const canBeEmpty = valueType(property).canBeEmpty || hasEmptyChoice(property);
  const isEmpty = input === null || (input === "" && !canBeEmpty);
  return isEmpty ? null : valueType(property).parse(input, property);
}
