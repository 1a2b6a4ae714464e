import { isToOne, type ClassDraft, type FieldDraft } from "../../model/drafts/draft.js";
import { looksSecret } from "../../model/drafts/secrets.js";
import { naturalName, sqlName } from "../../model/names.js";

// What a person would call a record.

const FIRST_NAME = /(^|_)(first_?name|given_name|forename|fname)$/;
const LAST_NAME = /(^|_)(last_?name|family_name|surname|lname)$/;
/** Names of something other than the record. */
const OTHER_NAME = /(^|_)(ship\w*|bill\w*|middle|maiden|contact|first|last|given|family)_name$/;

const isOfType = ({ type }: FieldDraft, ...types: string[]): boolean =>
  type.kind === "value" && types.includes(type.type);

function namingTexts(draft: ClassDraft, texts: FieldDraft[]): FieldDraft[] | undefined {
  const one = (pattern: RegExp): FieldDraft[] | undefined => {
    const matching = texts.filter(({ name }) => pattern.test(sqlName(name)));
    const best = matching.find(({ optional }) => !optional) ?? matching[0];
    return best && [best];
  };
  const own = sqlName(draft.name).replace(/.*_/, "");
  const stem = `(\\w+_)?${own.replace(/s$/, "")}s?`;
  const [first, last] = [one(FIRST_NAME), one(LAST_NAME)];
  const called = texts.filter(({ name }) => !OTHER_NAME.test(sqlName(name)));
  const suffixed = called.filter(({ name }) => /_(name|title)$/.test(sqlName(name)));
  return (
    one(/^name$/) ??
    one(/^(display|full|company)_?name$/) ??
    (first && last && [...first, ...last]) ??
    one(/^title$/) ??
    one(new RegExp(`^${stem}_title$`)) ??
    one(new RegExp(`^${stem}_?name$`)) ??
    one(new RegExp(`^${stem}$`)) ??
    one(/^(label|subject|heading|headline|caption|(user|login|nick|file|host)_?name|login)$/) ??
    (suffixed.length > 0 ? suffixed.slice(0, 1) : undefined) ??
    last ??
    first ??
    one(new RegExp(`^(${stem}_)?(e_?mail|number|no|code|sku|slug|key|reference|author)$`)) ??
    one(/^meta_key$/) ??
    one(new RegExp(`^${stem}_description$`))
  );
}

/** The references that a row joins, if that is all that tells it from others. */
function linkEnds(draft: ClassDraft, key: FieldDraft[]): FieldDraft[] | undefined {
  if (key.some(isToOne))
    return key.every((each) => isToOne(each) || isOfType(each, "Int", "bigint", "string", "enum"))
      ? key
      : undefined;
  // A class that others refer to is a thing of its own. Labels could also go round in a circle.
  const isReferredTo = draft.fields.some((each) => each.type.kind !== "value" && !isToOne(each));
  const ends = draft.fields.filter(isToOne);
  return ends.length === 2 && ends.every(({ optional }) => !optional) && !isReferredTo
    ? ends
    : undefined;
}

function expressionOf(parts: FieldDraft[], separator: string): string {
  const values = parts.map(({ name }) => `this.${name}`);
  const [only, second] = parts;
  if (only && !second && isToOne(only)) return `String(${values.join()})`;
  if (only && !second) return values.join() + (only.optional ? " ?? super.toString()" : "");
  if (parts.some(({ optional }) => optional))
    return `[${values.join(", ")}].filter(Boolean).join("${separator}")`;
  return `\`${values.map((value) => `\${${value}}`).join(separator)}\``;
}

/**
 * Gives the class a `toString` where the default label would be a poor one, and says what labels
 * its records. `serial` is the part of a composite key that the database numbers.
 */
export function chooseLabel(draft: ClassDraft, key: FieldDraft[], serial?: FieldDraft): string {
  const texts = draft.fields.filter(
    (each) => each.name !== "id" && isOfType(each, "string", "Text") && !looksSecret(each),
  );
  const short = texts.filter((each) => isOfType(each, "string"));
  const usual =
    short.find(({ name }) => name === "name" || name === "title") ??
    short.find(({ optional }) => !optional);
  const isUnique = ({ name, optional }: FieldDraft): boolean =>
    !optional && draft.constraints.get(name)?.get("unique") === true;
  const unique = short.find(isUnique);
  const naming = namingTexts(draft, texts) ?? (unique && [unique]);
  const parts = naming ?? linkEnds(draft, key);
  if (!parts && !usual && serial) {
    draft.label = `\`${naturalName(draft.name)} \${this.${serial.name}}\``;
    return serial.name;
  }
  if (!parts) return usual?.name ?? "id";
  if (parts.length > 1 || parts[0] !== usual)
    draft.label = expressionOf(parts, naming ? " " : " – ");
  return parts.map(({ name }) => name).join(" and ");
}
