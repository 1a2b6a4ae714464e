import { messageOf } from "../../../model/diagnostics.js";
import type { Column, Table } from "../../../model/schema.js";
import { INVALID, parseText, toStored, VALUE_TYPES } from "../../../model/value-types/index.js";
import type { ExistingColumn, ExistingTable } from "./catalog.js";
import { columnType, createIndex, quote, quoteAll, SQLITE_TYPES, tableBody } from "./ddl.js";
import type { SqliteDatabase } from "./driver.js";

const SCRATCH = "sangreal_rebuilt";

const baseType = (declared: string): string => declared.replace(/\(.*/, "");
const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** A stored value in a column's new type, or null where it has no counterpart. */
function convert(stored: unknown, from: string, { holds, type }: Column): unknown {
  if (stored === null || stored instanceof Uint8Array !== (type === "blob")) return null;
  let text =
    from === SQLITE_TYPES.boolean && /char|text/.test(type)
      ? String(Boolean(stored))
      : String(stored);
  if (type === "date") text = text.replace(/T00:00:00\.000Z$/, "");
  // Text is read as a form would read it, except that an instant with no zone is UTC.
  const value = type === "instant" ? VALUE_TYPES.Date.parse(text, holds) : parseText(text, holds);
  const converted = value === INVALID ? null : toStored(value, holds);
  return typeof converted === "boolean" ? Number(converted) : converted;
}

/** Brings one table in line with the model, keeping every stored value. */
export class TableUpdate {
  private readonly table: string;
  /** For each column of the new table, the expression that fills it from the old. */
  private readonly sources = new Map<string, string>();
  private readonly kept: string[] = [];
  private retyped = false;

  constructor(
    private readonly database: SqliteDatabase,
    private readonly wanted: Table,
    private readonly existing: ExistingTable,
    private readonly warn: (message: string) => void,
  ) {
    this.table = quote(existing.name);
  }

  apply(): void {
    const { wanted, existing } = this;
    const columns = wanted.columns.map((column) => this.carryOver(column));
    for (const old of existing.columns) {
      if (
        !this.sources.has(old.name) &&
        !wanted.columns.some(({ name }) => sameName(name, old.name))
      ) {
        this.keep(old, old.name);
      }
    }
    // A key that existing rows cannot fill would refuse them.
    const keyHolds = columns.every(
      ({ name, nullable }) => !nullable || !wanted.primaryKey.includes(name),
    );
    const body = tableBody({ ...wanted, columns }, this.kept);
    if (!keyHolds)
      throw new Error(`its rows have no values for the new id (${wanted.primaryKey.join(", ")})`);
    const isRebuilt = !existing.definition.endsWith(body) || this.retyped;
    if (isRebuilt) this.rebuild(body);
    this.updateIndexes(isRebuilt);
  }

  private count(condition: string): number {
    const [row] = this.database
      .prepare(`select count(*) as n from ${this.table} where ${condition}`)
      .all();
    return Number(row?.n);
  }

  private keep(old: ExistingColumn, name: string): void {
    this.kept.push(`${quote(name)} ${old.type}`.trim());
    this.sources.set(name, quote(old.name));
  }

  /** Decides where a column's values come from, and gives the column as it can be created. */
  private carryOver(column: Column): Column {
    const old = this.existing.columns.find(({ name }) => sameName(name, column.name));
    const isId = this.wanted.autoIncrement && this.wanted.primaryKey[0] === column.name;
    let source = old ? this.convertedFrom(old, column) : "null";
    const fill = column.fill === undefined ? INVALID : parseText(column.fill, column.holds);
    if (column.position) source = `coalesce(${source}, rowid)`;
    else if (fill !== INVALID)
      source = `coalesce(${source}, ${this.literal(toStored(fill, column.holds))})`;
    this.sources.set(column.name, source);
    if (column.nullable || isId || !this.existing.hasRows) return column;
    const empty = this.count(`${source} is null`);
    if (empty > 0) {
      this.warn(
        `${this.wanted.name}.${column.name} is required, but empty in ${empty} row(s) until they are edited`,
      );
    }
    return { ...column, nullable: empty > 0 };
  }

  private literal(value: unknown): string {
    const bound = typeof value === "boolean" ? BigInt(value) : value;
    return String(this.database.prepare("select quote(?) as text").all(bound)[0]?.text);
  }

  private convertedFrom(old: ExistingColumn, column: Column): string {
    const stored = quote(old.name);
    const target = this.wanted.foreignKeys.find(({ columns }) => columns.includes(column.name));
    const [from, to] = [baseType(old.type), baseType(columnType(this.wanted, column))];
    let source = stored;
    if (from !== to) {
      const name = `sangreal_convert_${this.sources.size}`;
      const options = { deterministic: true, useBigIntArguments: true };
      this.database.function(name, options, (value: unknown) => convert(value, from, column));
      source = `${name}(${stored})`;
    }
    if (target && old.refersTo && !sameName(target.table, old.refersTo)) source = "null";
    else if (target?.columns.length === 1 && !old.refersTo) {
      const ids = `select ${quoteAll(target.references)} from ${quote(target.table)}`;
      source = `case when ${source} in (${ids}) then ${source} end`;
    }
    if (source === stored) return source;
    this.retyped = true;
    const lost = this.count(`${stored} is not null and ${source} is null`);
    if (lost > 0) {
      let aside = `${old.name}_old`;
      while (this.existing.columns.some(({ name }) => sameName(name, aside))) aside += "_old";
      this.keep(old, aside);
      this.warn(
        `${lost} value(s) of ${this.wanted.name}.${old.name} do not fit its new type, and are kept in ${aside}`,
      );
    }
    return source;
  }

  private rebuild(body: string): void {
    const { database, table, existing } = this;
    const sequence = database
      .prepare("select name from sqlite_master where name = 'sqlite_sequence'")
      .all()[0]
      ? database.prepare("select seq from sqlite_sequence where name = ?").all(existing.name)[0]
      : undefined;
    database.exec(`
      create table ${SCRATCH} ${body};
      insert into ${SCRATCH} (${quoteAll([...this.sources.keys()])})
        select ${[...this.sources.values()].join(", ")} from ${table};
      drop table ${table};
      alter table ${SCRATCH} rename to ${table};`);
    if (sequence && this.wanted.autoIncrement) {
      database.prepare("delete from sqlite_sequence where name = ?").run(existing.name);
      database
        .prepare("insert into sqlite_sequence values (?, ?)")
        .run(existing.name, BigInt(String(sequence.seq)));
    }
    for (const trigger of existing.triggers) database.exec(trigger);
  }

  private updateIndexes(isRebuilt: boolean): void {
    const { database, wanted, existing } = this;
    const statements = new Map(
      wanted.indexes.map((index) => [index.name, createIndex(wanted, index)]),
    );
    for (const [name, statement] of existing.indexes) {
      const isOurs = statements.has(name) || /^(uq|ix)__/.test(name);
      if (!isOurs) {
        if (isRebuilt) database.exec(statement);
      } else if (!isRebuilt && statements.get(name) === statement) statements.delete(name);
      else database.exec(`drop index if exists ${quote(name)}`);
    }
    for (const [name, statement] of statements) {
      try {
        database.exec(statement);
      } catch (error) {
        this.warn(`the index ${name} waits until the rows allow it: ${messageOf(error)}`);
      }
    }
  }
}
