import type { Location } from "./diagnostics.js";
import type { Choice, Comparison, GetterTypes, ValueTypeName } from "./types.js";

// What a reader finds in the source, before inheritance, associations and storage are worked out.

/** An expression whose value is known only at run time. */
export class Computed {
  constructor(readonly source: string) {}
}

export class FunctionValue extends Computed {
  constructor(
    source: string,
    readonly comparison?: Comparison,
  ) {
    super(source);
  }
}

/** A value, and where it was written. */
export interface Written {
  value: unknown;
  location: Location;
}

/** An object literal that remembers where each of its keys was written. */
export class Settings extends Map<string, Written> {}

export type AssociationKind = "reference" | "BelongsTo" | "HasOne" | "HasMany" | "OrderedMany";

export type DeclaredType =
  | { kind: "value"; type: ValueTypeName; choices?: Choice[]; allowed?: number[] }
  | { kind: AssociationKind; target: string }
  | { kind: "Embedded"; target: MembersDeclaration }
  /** Already reported; kept so that its constraints are not reported as well. */
  | { kind: "unreadable" };

export interface FieldDeclaration {
  name: string;
  type: DeclaredType;
  optional: boolean;
  absentIsNull: boolean;
  initial?: Written;
  location: Location;
}

export interface MembersDeclaration {
  name: string;
  location: Location;
  fields: FieldDeclaration[];
  /** Getters and transient fields: known names that are not stored. */
  unstored: string[];
  constraints: Settings;
}

export interface ClassDeclaration extends MembersDeclaration {
  extends: string | null;
  abstract: boolean;
  mapping: Settings;
  mappedBy: Settings;
  scopedBy?: Written;
  hasScope?: boolean;
  isAuditable?: boolean;
  /** Undefined if the class leaves it to its parent. */
  isSearchable?: boolean;
  hasToString: boolean;
  getters?: GetterTypes;
  importedFrom?: string;
  hooks: Record<string, string[]>;
  vetoing?: string[];
}

export const HOOKS = [
  "beforeValidate",
  "beforeInsert",
  "afterInsert",
  "beforeUpdate",
  "afterUpdate",
  "beforeDelete",
  "afterDelete",
  "afterLoad",
] as const;

export type Hook = (typeof HOOKS)[number];

/** Names that every record already has, or that JavaScript treats specially. */
export const RESERVED_MEMBERS: ReadonlySet<string> = new Set([
  ...HOOKS,
  ...Object.getOwnPropertyNames(Object.prototype),
  "version",
  "save",
  "delete",
  "validate",
  "toJSON",
]);
