import { RESERVED_MEMBERS, type AssociationKind } from "../model/declarations.js";
import { UserError, UsageError, type Diagnostic } from "../model/diagnostics.js";
import { className, isIdentifier, isReservedOnWindows, propertyName } from "../model/names.js";
import { closest, suggest } from "../model/suggest.js";
import type { ValueTypeName } from "../model/types.js";
import { INVALID, NAMED_TYPES, parseText, valueType } from "../model/value-types/index.js";
import type { KnownClass } from "./typescript/domain.js";

const MAX_NAME_LENGTH = 60;

const WRAPPERS = ["belongsTo", "hasOne", "hasMany", "orderedMany", "embedded"];

const RAILS_REFERENCES = ["references", "belongs_to"];

const SYNONYMS: Record<string, ValueTypeName> = Object.fromEntries(
  NAMED_TYPES.flatMap((type) => (valueType({ type }).synonyms ?? []).map((name) => [name, type])),
);

export interface ClassArgument {
  name: string;
  /** From a dotted prefix: `com.acme.Race` gives `com`, `acme`. */
  folders: string[];
}

export interface FieldArgument {
  name: string;
  optional: boolean;
  type:
    | { kind: "value"; type: ValueTypeName; choices?: string[] }
    | { kind: AssociationKind | "Embedded"; target: string };
  initial?: unknown;
}

export function parseClassName(typed: string): ClassArgument {
  const folders = typed.trim().split(".");
  const name = className(folders.pop() ?? "");
  const isWord = (word: string): boolean => /^\p{L}[\p{L}\p{M}\p{Nd}_-]*$/u.test(word);
  if (![name, ...folders].every(isWord) || !isIdentifier(name) || name.length > MAX_NAME_LENGTH) {
    throw new UsageError(
      `"${typed}" cannot be the name of a class`,
      `Start with a letter and use up to ${MAX_NAME_LENGTH} letters and digits: Race, book-item or com.acme.Race.`,
    );
  }
  const reserved = [name, ...folders].find(isReservedOnWindows);
  if (reserved) {
    const hint = `Choose another name, such as ${reserved}Record.`;
    throw new UsageError(`Windows allows no file or folder named ${reserved}`, hint);
  }
  return { name, folders };
}

/** Reads `name:type` arguments, such as `note:Text?`, `paid:boolean=false` or `race:belongsTo:Race`. */
export function parseFields(typed: string[], known: KnownClass[]): FieldArgument[] {
  const fields: FieldArgument[] = [];
  const problems: Diagnostic[] = [];
  for (const argument of typed) {
    try {
      const field = parseField(argument, known);
      if (fields.some(({ name }) => name === field.name)) throw new UserError("given twice");
      fields.push(field);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      for (const { message, hint } of error.diagnostics) {
        problems.push({ message: `${argument}: ${message}`, hint });
      }
    }
  }
  if (problems.length > 0) throw new UsageError(problems);
  return fields;
}

function parseField(argument: string, known: KnownClass[]): FieldArgument {
  const [, written = "", initial] = /^([^=]*)(?:=(.*))?$/s.exec(argument) ?? [];
  const optional = /\?(:|$)/.test(written);
  const [typedName = "", ...parts] = written.replace(/\?(?=:|$)/g, "").split(":");
  const name = typedName.includes("-") ? propertyName(className(typedName)) : typedName;
  if (!isIdentifier(name) || !/^\p{L}/u.test(name) || name.length > MAX_NAME_LENGTH) {
    throw new UserError("not a property name", "For example: startDate:Date");
  }
  if (name === "id" || RESERVED_MEMBERS.has(name)) {
    throw new UserError(`every record already has "${name}"`, "Choose another name.");
  }
  if (RAILS_REFERENCES.includes(parts[0] ?? "")) {
    const target = className(name);
    throw new UserError(
      "a reference names its class",
      `Write ${name}:${target}, or ${name}:belongsTo:${target} to delete the record with its ${name}.`,
    );
  }
  const type = parseType(parts[0] ?? "string", parts.slice(1).join(":"), known);
  if (initial === undefined) return { name, optional, type };
  const value =
    type.kind === "value" ? parseText(initial, { type: type.type, constraints: {} }) : INVALID;
  const isListed = !("choices" in type) || type.choices?.includes(initial);
  if (value === INVALID || !isListed) throw new UserError(`"${initial}" does not suit the type`);
  return { name, optional, type, initial: value };
}

function parseType(written: string, detail: string, known: KnownClass[]): FieldArgument["type"] {
  const lower = written.toLowerCase();
  if (lower === "enum") {
    const choices = [...new Set(detail.split(",").filter(Boolean))];
    if (choices.length > 0) return { kind: "value", type: "enum", choices };
    throw new UserError("an enum needs its values", "For example: state:enum:GA,NC,SC");
  }
  const wrapper = WRAPPERS.find((name) => name.toLowerCase() === lower);
  if (wrapper) {
    if (!detail) throw new UserError("it needs a class", `For example: race:${wrapper}:Race`);
    const kind = className(wrapper) as AssociationKind;
    return { kind, target: parseTarget(detail, known, wrapper !== "embedded") };
  }
  if (detail) {
    throw new UserError(
      `unknown association "${written}"`,
      suggest(written, [...WRAPPERS, "enum"]),
    );
  }
  const classes = known.filter(({ isDomain }) => isDomain).map(({ name }) => name);
  const exact = NAMED_TYPES.find((name) => name === written);
  if (!exact && classes.includes(written)) return { kind: "reference", target: written };
  if (lower === "string[]") return { kind: "value", type: "list" };
  const type =
    NAMED_TYPES.find((name) => name.toLowerCase() === lower) ??
    (Object.hasOwn(SYNONYMS, lower) ? SYNONYMS[lower] : undefined);
  if (type) return { kind: "value", type };
  const names = [...NAMED_TYPES, ...classes];
  if (!/^\p{Lu}/u.test(written))
    throw new UserError(`unknown type "${written}"`, suggest(written, names));
  const meant = closest(written, names);
  const guess = meant && isTypo(written, meant) ? `Did you mean ${meant}?\n` : "";
  throw new UserError(
    `unknown type "${written}"`,
    `${guess}If ${written} is to be a class, create that first. --help lists the other types.`,
  );
}

/** Stricter than `closest`, for a name that may well be a new class: `Person` is no slip for `Json`. */
function isTypo(written: string, meant: string): boolean {
  const startsAlike = meant[0]?.toLowerCase() === written[0]?.toLowerCase();
  return startsAlike && Math.abs(meant.length - written.length) <= 1;
}

/** A class that is yet to be made is allowed, since two classes may refer to each other. */
function parseTarget(written: string, known: KnownClass[], isDomain: boolean): string {
  const { name } = parseClassName(written);
  const found = known.find((each) => each.name === name);
  if (found && found.isDomain !== isDomain) {
    throw new UserError(`${name} is ${found.isDomain ? "" : "not "}a domain class`);
  }
  const meant = found
    ? undefined
    : closest(
        name,
        known.map((each) => each.name),
      );
  if (meant && isTypo(name, meant)) {
    throw new UserError(
      `there is no class ${name}`,
      `Did you mean ${meant}? If not, create it first.`,
    );
  }
  return name;
}
