import { flatten, isInForm, isUpload } from "../../../model/members.js";
import type { Collection, Embedded, Member, Property } from "../../../model/types.js";
import { hasEmptyChoice } from "../../../model/value-types/choices.js";
import {
  INVALID,
  isMisfit,
  isText,
  parseText,
  valueType,
} from "../../../model/value-types/index.js";
import { componentOf } from "../../../model/widgets.js";
import { changeCollection } from "../../records/associations/collection-changes.js";
import type { Domain } from "../../records/domain.js";
import { entityNamed } from "../../records/entity.js";
import { isKept } from "../../records/kept-values.js";
import { findIds, membersOf } from "../../records/query/finders.js";
import { fieldsOf, isStored, type Fields } from "../../records/state.js";
import { Binder, expectVersion } from "./binder.js";
import type { Form } from "./body.js";

const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, "\n");

/** What an `<input>` makes of a text. */
const asOneLine = (text: string): string => text.replaceAll("\n", "").replaceAll("\0", "\uFFFD");

/**
 * Sets the properties that a form names. A control cannot hold every value exactly (line breaks, an
 * hour that occurs twice), so one that comes back as it was shown leaves its property alone.
 */
export class FormBinder extends Binder {
  constructor(
    record: Domain,
    private readonly form: Form,
  ) {
    super(record);
  }

  async bind(): Promise<void> {
    expectVersion(this.record, this.texts("version")?.[0]);
    for (const member of this.bindable(this.entity.members)) {
      if (member.kind === "collection") await this.bindCollection(member);
      else this.bindMember(member, fieldsOf(this.record));
    }
  }

  /** Unticked boxes send nothing, so the form adds `_name` to show that they were there. */
  private texts(name: string): string[] | undefined {
    const values = this.form.get(name) ?? (this.form.has(`_${name}`) ? [] : undefined);
    return values?.filter((value) => typeof value === "string");
  }

  /** Whether it changed anything. */
  private bindMember(member: Member, holder: Fields): boolean {
    if (member.kind === "embedded") return this.bindEmbedded(member, holder);
    if (member.kind === "value") {
      return isUpload(member) ? this.bindUpload(member, holder) : this.bindProperty(member, holder);
    }
    const id = (this.texts(member.path) ?? this.texts(`${member.path}.id`))?.at(-1);
    if (member.kind === "reference" && id !== undefined) this.setReference(holder, member, id);
    return id !== undefined;
  }

  private bindProperty(property: Property, holder: Fields): boolean {
    const current = holder[property.name];
    const isCheckbox = componentOf(property) === "CheckboxField";
    const sent = this.texts(property.path) ?? (isCheckbox && current == null ? [] : undefined);
    if (!sent) return false;
    const last = sent.at(-1) ?? (isCheckbox ? "false" : "");
    const text = withLineFeeds(property.type === "list" ? sent.join("\n") : last);
    const { password } = property.constraints;
    if (text === "" && current == null && isKept(this.record, property, current)) return false;
    if (password ? text === "" && isStored(this.record) : isAsShown(property, text, current))
      return false;
    if (!password) (this.state.typed ??= new Map()).set(property.path, text);
    this.set(holder, property, convert(property, password ? text : text.trim()), text);
    return true;
  }

  private bindUpload(property: Property, holder: Fields): boolean {
    const file = this.form.get(property.path)?.find((value) => typeof value !== "string");
    const isRemoved = this.form.has(`${property.path}.remove`);
    if (file || isRemoved) this.set(holder, property, file ?? null);
    return Boolean(file) || isRemoved;
  }

  private bindEmbedded(member: Embedded, holder: Fields): boolean {
    const inputs = flatten(member.members).filter(isInForm);
    const isEmpty = ({ path }: Member): boolean =>
      (this.form.get(path) ?? []).every((value) => typeof value === "string" && !value.trim());
    const isLeftEmpty = member.optional && inputs.every(isEmpty);
    if (isLeftEmpty && holder[member.name] == null) return false;
    const embedded = (holder[member.name] ??= new (this.entity.embeddedType(member))()) as Fields;
    const changes = this.bindable(member.members).map((inner) => this.bindMember(inner, embedded));
    const wasCleared =
      isLeftEmpty && changes.includes(true) && inputs.every(({ path }) => this.texts(path));
    if (wasCleared) this.set(holder, member, null);
    return changes.includes(true);
  }

  /** `name` gives the whole collection; `name.add` and `name.remove` change a large one. */
  private async bindCollection(collection: Collection): Promise<void> {
    const { record } = this;
    const ids = (suffix: string): string[] | undefined =>
      this.texts(collection.name + suffix)?.filter(Boolean);
    const whole = ids("");
    let remove = ids(".remove") ?? [];
    if (whole && isStored(record)) {
      const kept = new Set(whole);
      const stored = await findIds(entityNamed(collection.target), membersOf(record, collection));
      remove = [...remove, ...stored.map(String).filter((id) => !kept.has(id))];
    }
    changeCollection(record, collection, "add", [...(whole ?? []), ...(ids(".add") ?? [])]);
    changeCollection(record, collection, "remove", remove);
  }
}

function convert(property: Property, text: string): unknown {
  if (text !== "") return parseText(text, property);
  // Required text stays empty, to fail as blank rather than as absent.
  const staysEmpty =
    !property.optional &&
    (isText(property) || property.type === "list" || hasEmptyChoice(property));
  return staysEmpty ? parseText(text, property) : null;
}

function isAsShown(property: Property, text: string, current: unknown): boolean {
  if (current == null) return false;
  const type = valueType(property);
  const shown = withLineFeeds(type.toText(current, property));
  // A browser replaces a NUL.
  if (text === shown || text === shown.replaceAll("\0", "\uFFFD")) return true;
  if (isMisfit(current, property))
    return text === (componentOf(property) === "CheckboxField" ? "false" : asOneLine(shown));
  if (property.type === "list" && property.choices) {
    const sorted = (lines: string): string => [...new Set(lines.split("\n"))].sort().join("\n");
    return sorted(text) === sorted(shown);
  }
  if (isText(property)) {
    const { email, url } = property.constraints;
    const oneLine = asOneLine(shown);
    return (
      componentOf(property) === "InputField" && text === (email || url ? oneLine.trim() : oneLine)
    );
  }
  const value = parseText(text, property);
  return value !== INVALID && type.toText(value, property) === shown;
}
