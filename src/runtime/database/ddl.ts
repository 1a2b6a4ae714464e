import { sql, type Kysely } from "kysely";
import { storedFromText } from "../../model/column-values.js";
import type { LiveColumn, LiveTable } from "../../model/live-schema.js";
import { fitName } from "../../model/names.js";
import type { ColumnSpec, ForeignKey, Index, SortedColumn, Table } from "../../model/schema.js";
import { searchableColumns } from "../../model/search.js";
import { INVALID, type StoredValue } from "../../model/value-types/index.js";
import { quote } from "./quote.js";
import type { FullText } from "./search.js";

export type Db = Kysely<unknown>;

/** Writes a column's values anew, in the middle of a change of type. */
export type Rewrite = (form: (value: StoredValue) => unknown) => Promise<void>;

export async function run(db: Db, ...statements: string[]): Promise<void> {
  for (const statement of statements) await sql.raw(statement).execute(db);
}

/** How one kind of database describes and changes its tables. The defaults are standard SQL. */
export abstract class Ddl {
  /** Whether a change of schema can be rolled back. */
  readonly isTransactional: boolean = true;

  /** Undefined if this database can have no full-text index. */
  abstract readonly fullText: FullText | undefined;

  abstract readTables(db: Db, only?: string): Promise<LiveTable[]>;
  /** Gives a column a new definition. */
  abstract redefine(
    db: Db,
    table: LiveTable,
    old: LiveColumn,
    spec: ColumnSpec,
    rewrite?: Rewrite,
  ): Promise<void>;
  /** Keeps other processes from changing the schema, or seeding it, while `work` runs. */
  abstract exclusively<Result>(db: Db, work: () => Promise<Result>): Promise<Result>;
  /** Removes every row, whatever refers to it. */
  abstract emptyTables(db: Db, tables: string[]): Promise<void>;
  protected abstract typeOf(spec: ColumnSpec): string;
  /** What a column's text is compared by in an index that ignores case. */
  protected abstract withoutCase(column: string): string;
  /** What stands for a column in a sort index. */
  protected abstract sortKey(sorts: SortedColumn): string;
  protected abstract isArray(column: string): string;

  /** Runs a change of schema on one connection, all or nothing where the database can. */
  atomically(db: Db, work: (db: Db) => Promise<void>): Promise<void> {
    return db.transaction().execute(work);
  }

  /** Whether a statement is left out of the report on what a failed migration changed. */
  isQuery(statement: string): boolean {
    return /^select/i.test(statement);
  }

  quote(name: string): string {
    return quote(name);
  }

  protected list(names: string[]): string {
    return names.map((name) => this.quote(name)).join(", ");
  }

  protected literal(value: StoredValue): string {
    const plain = value instanceof Date ? value.toISOString() : value;
    return typeof plain === "string" ? `'${plain.replaceAll("'", "''")}'` : String(plain);
  }

  protected defaultOf(spec: ColumnSpec): string | undefined {
    const value = spec.default === undefined ? INVALID : storedFromText(spec.default, spec);
    return value === INVALID ? undefined : this.literal(value);
  }

  protected checkOf(table: string, column: string, { type, values }: ColumnSpec): string[] {
    const allowed =
      values && `${this.quote(column)} in (${values.map((each) => this.literal(each)).join(", ")})`;
    const condition = type === "list" ? this.isArray(this.quote(column)) : allowed;
    return condition
      ? [`constraint ${this.quote(fitName(`ck__${table}__${column}`))} check (${condition})`]
      : [];
  }

  protected columnDefinition(name: string, spec: ColumnSpec): string {
    const initial = this.defaultOf(spec);
    return `${this.quote(name)} ${this.typeOf(spec)}${spec.nullable ? "" : " not null"}${initial ? ` default ${initial}` : ""}`;
  }

  protected foreignKeyDefinition(
    owner: string,
    { columns, table, references, cascade }: ForeignKey,
  ): string {
    const name = this.quote(fitName(["fk", owner, ...columns].join("__")));
    const target = `${this.quote(table)} (${this.list(references)})`;
    return `constraint ${name} foreign key (${this.list(columns)}) references ${target}${cascade ? " on delete cascade" : ""}`;
  }

  protected tableParts({ name, columns, primaryKey }: Table): string[] {
    return [
      ...columns.map((column) => this.columnDefinition(column.name, column)),
      ...(primaryKey.length > 0 ? [`primary key (${this.list(primaryKey)})`] : []),
      ...columns.flatMap((column) => this.checkOf(name, column.name, column)),
    ];
  }

  protected createTable(table: Table): string {
    return `create table ${this.quote(table.name)} (\n  ${this.tableParts(table).join(",\n  ")}\n)`;
  }

  /** The expressions that an index holds. */
  indexedValues({ columns, ignoreCase, sorts }: Index): string[] {
    return columns.map((name, place) => {
      if (name === sorts?.column) return this.sortKey(sorts);
      return ignoreCase && place === 0 ? this.withoutCase(this.quote(name)) : this.quote(name);
    });
  }

  createIndex(table: Table, index: Index): string {
    const { name, unique } = index;
    return `create ${unique ? "unique " : ""}index ${this.quote(name)} on ${this.quote(table.name)} (${this.indexedValues(index).join(", ")})`;
  }

  private createSearchIndex(table: Table): string[] {
    const columns = searchableColumns(table);
    return columns.length > 0 ? (this.fullText?.creation(table, columns) ?? []) : [];
  }

  /** The statements that make some tables, which may refer to each other. */
  creation(tables: Table[]): string[] {
    return [
      ...tables.flatMap((table) => [
        this.createTable(table),
        ...table.indexes.map((index) => this.createIndex(table, index)),
        ...this.createSearchIndex(table),
      ]),
      ...tables.flatMap((table) =>
        table.foreignKeys.flatMap((key) => this.laterForeignKey(table.name, key)),
      ),
    ];
  }

  protected laterForeignKey(table: string, key: ForeignKey): string[] {
    return [this.alter(table, [`add ${this.foreignKeyDefinition(table, key)}`])];
  }

  protected alter(table: string, changes: string[]): string {
    return `alter table ${this.quote(table)} ${changes.join(", ")}`;
  }

  protected dropCheck({ check }: LiveColumn): string[] {
    return check ? [`drop constraint ${this.quote(check)}`] : [];
  }

  protected addCheck(table: string, column: string, spec: ColumnSpec): string[] {
    return this.checkOf(table, column, spec).map((check) => `add ${check}`);
  }

  async dropTables(db: Db, tables: string[]): Promise<void> {
    if (tables.length > 0) await run(db, `drop table if exists ${this.list(tables)}`);
  }

  renameTable(db: Db, table: LiveTable, name: string): Promise<void> {
    return run(db, this.alter(table.name, [`rename to ${this.quote(name)}`]));
  }

  addColumn(db: Db, table: LiveTable, name: string, spec: ColumnSpec): Promise<void> {
    return run(
      db,
      this.alter(table.name, [
        `add column ${this.columnDefinition(name, spec)}`,
        ...this.addCheck(table.name, name, spec),
      ]),
    );
  }

  dropColumn(db: Db, table: LiveTable, column: LiveColumn): Promise<void> {
    return run(
      db,
      this.alter(table.name, [...this.dropCheck(column), `drop column ${this.quote(column.name)}`]),
    );
  }

  /** A check is named after its column, so it is made anew. */
  async renameColumn(
    db: Db,
    { name: table }: LiveTable,
    column: LiveColumn,
    name: string,
  ): Promise<void> {
    const rename = `rename column ${this.quote(column.name)} to ${this.quote(name)}`;
    const steps = [
      ...this.dropCheck(column),
      rename,
      ...(column.check ? this.addCheck(table, name, column) : []),
    ];
    await run(db, ...steps.map((step) => this.alter(table, [step])));
  }

  addForeignKey(db: Db, table: LiveTable, key: ForeignKey): Promise<void> {
    return run(db, ...this.laterForeignKey(table.name, key));
  }

  dropForeignKey(
    db: Db,
    table: LiveTable,
    { name = "" }: LiveTable["foreignKeys"][number],
  ): Promise<void> {
    return run(db, this.alter(table.name, [`drop constraint ${this.quote(name)}`]));
  }

  dropIndex(db: Db, _table: LiveTable, name: string): Promise<void> {
    return run(db, `drop index ${this.quote(name)}`);
  }
}
