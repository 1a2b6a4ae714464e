import { formatLocation } from "../model/diagnostics.js";
import {
  Code,
  lineageOf,
  targetOf,
  type ClassDraft,
  type Drafts,
  type EnumDraft,
  type FieldDraft,
  type Note,
} from "../model/drafts/draft.js";
import { literal, objectKey } from "../model/literal.js";
import { IMPORTED_TYPES } from "../model/value-types/index.js";
import { modulePath } from "./identifiers.js";
import type { Plan } from "./plan.js";

const pathOf = ({ name, folders }: ClassDraft | EnumDraft): string =>
  ["app/domain", ...folders, `${name}.ts`].join("/");
const codeOf = (value: unknown): string =>
  value instanceof Code ? value.source : value instanceof RegExp ? String(value) : literal(value);

/** The lines of a doc comment, none of which can end it. */
function commentLines(text = ""): string[] {
  return text ? text.replaceAll("*/", "* /").split("\n") : [];
}

/** Wrapped here, since Prettier leaves comments alone. */
function noteLines({ location, message, source = [] }: Note): string[] {
  const place = formatLocation({ ...location, file: location.file.replace(/.*\//, "") });
  const text = `TODO(import) ${place}: ${message}`.replace(/\s+/g, " ");
  const wrapped = text.match(/\S.{0,93}(?= |$)|\S+/g) ?? [];
  return [...wrapped, ...source.map((line) => `  ${line.replace(/\s/g, " ")}`.trimEnd())];
}

function typeOf({ type }: FieldDraft): string {
  if (type.kind !== "value")
    return type.kind === "reference" ? type.target.name : `${type.kind}<${type.target.name}>`;
  const choices = type.alias?.name ?? type.choices?.map(literal).join(" | ");
  return type.type === "list" ? `(${choices ?? "string"})[]` : (choices ?? type.type);
}

function dataOf(draft: ClassDraft, all: ClassDraft[]): object {
  const { name, fields, parent } = draft;
  const entries = (pairs: [string, string][]): object[] =>
    pairs.map(([key, value]) => ({ key: objectKey(key), value }));
  const mapped = fields.filter(({ mapping }) => Object.keys(mapping).length > 0);
  const used = new Set(
    fields
      .flatMap(
        (field) => targetOf(field) ?? (field.type.kind === "value" && field.type.alias) ?? [],
      )
      .filter(Boolean),
  );
  return {
    className: name,
    importedFrom: draft.importedFrom,
    comment: commentLines(draft.comment),
    abstract: draft.abstract,
    isPlain: draft.isPlain,
    isAuditable: draft.isAuditable ?? false,
    searchable: draft.isSearchable === undefined ? null : String(draft.isSearchable),
    parent: parent ? { name: parent.name, path: modulePath(pathOf(parent)) } : null,
    // A subclass's mapping has to be assignable to its parent's.
    hasSubclasses: all.some((other) => other !== draft && lineageOf(other).includes(draft)),
    sangrealTypes: [
      ...IMPORTED_TYPES,
      "BelongsTo",
      "Constraints",
      "Embedded",
      "HasMany",
      "HasOne",
      "Mapping",
      "OrderedMany",
    ].sort(),
    classImports: ([...used] as (ClassDraft | EnumDraft)[])
      .filter((each) => each !== draft && each !== parent)
      .map((each) => ({ name: each.name, path: modulePath(pathOf(each)) }))
      .sort((a, b) => (a.path < b.path ? -1 : 1)),
    notes: draft.notes.map(noteLines),
    properties: fields.map((field) => {
      const initial = field.initial === undefined ? null : codeOf(field.initial);
      return {
        name: field.name === "id" ? "declare id" : field.name,
        mark: field.name === "id" ? "" : field.optional ? "?" : initial ? "" : "!",
        type: typeOf(field),
        initial,
        comment: commentLines(field.comment),
      };
    }),
    constraints: entries(
      [...draft.constraints]
        .filter(([, rules]) => rules.size > 0)
        .map(([key, rules]) => [
          key,
          `{ ${[...rules].map(([rule, value]) => `${rule}: ${codeOf(value)}`).join(", ")} }`,
        ]),
    ),
    mapping: entries(
      [
        ...Object.entries(draft.mapping),
        ...mapped.map((field): [string, unknown] => [field.name, field.mapping]),
      ].map(([key, value]) => [key, literal(value)]),
    ),
    mappedBy: entries(
      fields.flatMap(({ name: key, mappedBy }): [string, string][] =>
        mappedBy ? [[key, literal(mappedBy)]] : [],
      ),
    ),
    label: draft.label ?? null,
  };
}

export function planImport({ classes, enums }: Drafts): Plan {
  const used = new Set(
    classes.flatMap(({ fields }) => fields.map(({ type }) => type.kind === "value" && type.alias)),
  );
  return {
    files: [
      ...classes.map((draft) => ({
        path: pathOf(draft),
        template: "artifacts/ImportedClass.ts",
        data: dataOf(draft, classes),
        className: draft.name,
      })),
      ...enums
        .filter((each) => used.has(each))
        .map((each) => ({
          path: pathOf(each),
          template: "artifacts/ImportedEnum.ts",
          data: { ...each, comment: commentLines(each.comment) },
        })),
    ],
  };
}
