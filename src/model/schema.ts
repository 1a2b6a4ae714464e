import { fitName } from "./names.js";
import type { ColumnType } from "./value-types/value-type.js";

/** A column, in terms that hold for every database. Migrations and their snapshots are written in these. */
export interface ColumnSpec {
  type: ColumnType;
  length?: number;
  /** Decimal places; with none, a decimal keeps those it is given. */
  scale?: number;
  nullable?: boolean;
  autoIncrement?: boolean;
  /** As text. */
  default?: string;
  /** The only values allowed. */
  values?: string[];
}

export interface Column extends ColumnSpec {
  name: string;
  /** What it stores, such as `Race.city`. It stays the same when only the mapping changes. */
  source?: string;
  /** What existing rows get when it is added, where that is known and is not its default. */
  fill?: string;
  /** The choices, if it holds a list of them. The database does not enforce these. */
  items?: string[];
  /** Set if the table's full-text index holds it. */
  searchable?: true;
  /** Set if only some rows have it: those of some classes, or with an optional embedded object. */
  partial?: {
    classes?: string[];
    /** The object's other columns, by which a row that has it is known. */
    beside?: string[];
    isRequired: boolean;
  };
  /** The properties of sibling classes that are stored in it too. */
  sharers?: Pick<Column, "source" | "fill" | "partial">[];
}

/** The column as each property that is stored in it sees it. */
export function sharesOf(column: Column): Column[] {
  const others = (column.sharers ?? []).map(({ source, fill, partial }) => ({
    ...column,
    source,
    fill,
    partial,
  }));
  return [column, ...others];
}

/** Some of a table's rows. */
export interface RowFilter {
  /** By column, the values of which it has one. */
  where?: Record<string, string[]>;
  /** Columns of which at least one has a value. */
  whereAny?: string[];
}

export interface Filling extends RowFilter {
  /** As text: what rows get that have no value. An instant may be `"now"`. */
  fill?: string;
  /** Leaves a required column optional, rather than failing, if rows have no value for it. */
  orNullable?: boolean;
}

export interface ForeignKey {
  columns: string[];
  table: string;
  references: string[];
  cascade: boolean;
}

/** What a value is sorted as: text without regard to case or accents, a decimal, or just as it is. */
export type SortKind = "text" | "decimal" | "value";

/** The column that an index holds in the order of a list. */
export interface SortedColumn {
  column: string;
  as: SortKind;
  /** Set if some rows have no value. They come first. */
  optional?: true;
}

export interface Index {
  name: string;
  columns: string[];
  unique: boolean;
  /** Set if it is unique whatever the case of the text in its first column. */
  ignoreCase?: true;
  /** Set on a sort index. A database's catalog does not give it, so there the name stands for it. */
  sorts?: SortedColumn;
}

export interface Table {
  name: string;
  columns: Column[];
  primaryKey: string[];
  /** The class that it stores, or the collections that it joins. */
  sources?: string[];
  /** The column that tells the classes of a hierarchy apart, and the value of each. */
  discriminator?: { column: string; values: Record<string, string> };
  /** By column, the names of classes and properties that its rows may hold. */
  recorded?: Record<string, string[]>;
  foreignKeys: ForeignKey[];
  indexes: Index[];
}

export type RenameStep = { from: string; to: string } & (
  | { kind: "table" }
  | { kind: "column"; table: string }
  | { kind: "value"; table: string; column: string }
);

/** A file in `.sangreal/renames/`. */
export interface Rename {
  /** The migration that does the same, if the app has migrations. */
  migration?: string;
  steps: RenameStep[];
}

/** The steps that migrations of two branches both take. A database takes them once. */
export interface Repeat {
  migrations: string[];
  /** Each as `stepName` gives it. */
  steps: string[];
}

/** A step by its method and the names that it is given, such as `addColumn book isbn`. */
export function stepName(method: string, args: unknown[]): string {
  return [method, ...args.flat().filter((each) => typeof each === "string")].join(" ");
}

/** The steps that a migration leaves out, since one of those `applied` has them too. */
export function repeatedSteps(repeats: Repeat[], name: string, applied: string[]): string[] {
  return repeats
    .filter(({ migrations }) => migrations.includes(name))
    .filter(({ migrations }) => migrations.some((each) => each !== name && applied.includes(each)))
    .flatMap(({ steps }) => steps);
}

/** As the value of an instant: the moment of the change. */
export const NOW = "now";

export function specOf({
  type,
  length,
  scale,
  nullable,
  autoIncrement,
  default: initial,
  values,
}: ColumnSpec): ColumnSpec {
  const spec = { type, length, scale, nullable, autoIncrement, default: initial, values };
  const set = Object.entries(spec).filter(([, value]) => value !== undefined && value !== false);
  return Object.fromEntries(set) as unknown as ColumnSpec;
}

/** Starts the name of an index that ignores case, by which it is known again in a database. */
export const IGNORING_CASE = "uqi";

export function indexName(
  table: string,
  columns: string[],
  unique: boolean,
  ignoreCase = false,
): string {
  const kind = unique ? "uq" : "ix";
  return fitName([ignoreCase ? IGNORING_CASE : kind, table, ...columns].join("__"));
}

/** Starts the name of a sort index. */
export const SORTING = "ixs";

export const isSortIndex = ({ name }: Pick<Index, "name">): boolean =>
  name.startsWith(`${SORTING}__`);

export function sortIndexName(table: string, columns: string[], sorts: SortedColumn): string {
  const kind = sorts.optional ? `optional_${sorts.as}` : sorts.as;
  return fitName([SORTING, table, ...columns, kind].join("__"));
}

/** The name that an index has unless it is given one. */
export function usualNameOf(table: string, index: Omit<Index, "name">): string {
  const { columns, unique, ignoreCase, sorts } = index;
  return sorts
    ? sortIndexName(table, columns, sorts)
    : indexName(table, columns, unique, ignoreCase);
}

/** The rows that have a partial column, as far as `existing` columns tell; undefined if no row can. */
export function rowsWith(
  { discriminator }: Table,
  { classes, beside }: NonNullable<Column["partial"]>,
  existing: string[],
): RowFilter | undefined {
  const whereAny = beside?.filter((name) => existing.includes(name));
  if (classes?.length === 0 || whereAny?.length === 0) return undefined;
  const where = classes &&
    discriminator && {
      [discriminator.column]: classes.map((name) => discriminator.values[name] ?? name),
    };
  return { ...(where && { where }), ...(whereAny && { whereAny }) };
}
