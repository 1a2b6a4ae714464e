import type { AssociationKind } from "../declarations.js";
import type { Location } from "../diagnostics.js";
import { capitalize, words } from "../names.js";
import type { ValueTypeName } from "../types.js";

// A class that an importer means to write.

/** Something that could not be translated, and where it was. */
export interface Note {
  location: Location;
  message: string;
  /** The lines that it was written as, for whoever translates them. */
  source?: string[];
}

/** TypeScript, where a value will not do. */
export class Code {
  constructor(readonly source: string) {}
}

export interface EnumDraft {
  name: string;
  folders: string[];
  values: string[];
  comment?: string;
}

export type DraftType =
  | { kind: "value"; type: ValueTypeName; choices?: string[]; alias?: EnumDraft }
  | { kind: AssociationKind | "Embedded"; target: ClassDraft };

export interface FieldDraft {
  name: string;
  type: DraftType;
  optional: boolean;
  /** A value, or `Code`. */
  initial?: unknown;
  comment?: string;
  mappedBy?: string;
  mapping: Record<string, unknown>;
  location: Location;
}

export interface ClassDraft {
  name: string;
  folders: string[];
  importedFrom: string;
  comment?: string;
  abstract: boolean;
  /** A plain class, to be embedded. */
  isPlain: boolean;
  isAuditable?: boolean;
  isSearchable?: boolean;
  parent?: ClassDraft;
  fields: FieldDraft[];
  /** By property, inherited ones included; then by constraint. */
  constraints: Map<string, Map<string, unknown>>;
  mapping: Record<string, unknown>;
  /** The expression that `toString` returns. */
  label?: string;
  notes: Note[];
  location: Location;
}

export interface Drafts {
  classes: ClassDraft[];
  enums: EnumDraft[];
  /** Those that belong to no class. */
  notes: Note[];
}

export function newClass(name: string, importedFrom: string, location: Location): ClassDraft {
  return {
    name,
    importedFrom,
    location,
    folders: [],
    abstract: false,
    isPlain: false,
    fields: [],
    constraints: new Map(),
    mapping: {},
    notes: [],
  };
}

/** The class, then its parent, and so on. */
export function lineageOf(draft: ClassDraft): ClassDraft[] {
  return draft.parent ? [draft, ...lineageOf(draft.parent)] : [draft];
}

export function allFields(draft: ClassDraft): FieldDraft[] {
  return lineageOf(draft)
    .reverse()
    .flatMap(({ fields }) => fields);
}

export function targetOf({ type }: FieldDraft): ClassDraft | undefined {
  return type.kind === "value" ? undefined : type.target;
}

export const isToOne = ({ type }: FieldDraft): boolean =>
  type.kind === "reference" || type.kind === "BelongsTo";
export const isToMany = ({ type }: FieldDraft): boolean =>
  type.kind === "HasMany" || type.kind === "OrderedMany";

export function constrain(draft: ClassDraft, field: string, name: string, value: unknown): void {
  if (!draft.constraints.has(field)) draft.constraints.set(field, new Map());
  draft.constraints.get(field)?.set(name, value);
}

/** Names that a domain file needs for something else, or that can have no pages. */
const TAKEN_CLASS_NAMES = new Set(
  `Api BelongsTo Bytes Constraints Date Decimal Domain Embedded HasMany HasOne Health Int Json LocalDate
  LocalTime Mapping Number Object OrderedMany String Text`
    .toLowerCase()
    .split(/\s+/),
);

/** `order line` and `ORDER_LINE` give `OrderLine`. */
export function pascalName(text: string): string {
  const parts = words(text.replace(/[^\p{L}\p{N}]+/gu, " ")).map((word) =>
    capitalize(word === word.toUpperCase() && word.length > 1 ? word.toLowerCase() : word),
  );
  return parts
    .join("")
    .slice(0, 56)
    .replace(/^(?!\p{L})/u, "N");
}

/** Hands out class names that differ from each other in more than case. */
export class ClassNames {
  private readonly taken = new Set<string>();

  claim(wanted: string): string {
    const stem = TAKEN_CLASS_NAMES.has(wanted.toLowerCase()) ? `${wanted}Record` : wanted;
    let name = stem;
    for (let count = 2; this.taken.has(name.toLowerCase()); count += 1) name = `${stem}${count}`;
    this.taken.add(name.toLowerCase());
    return name;
  }
}
