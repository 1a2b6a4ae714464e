import { sql } from "kysely";
import {
  named,
  startsWithColumns,
  type LiveColumn,
  type LiveTable,
} from "../../../model/live-schema.js";
import type { ColumnSpec, ForeignKey, Index, SortedColumn, Table } from "../../../model/schema.js";
import type { StoredValue } from "../../../model/value-types/index.js";
import {
  DECIMAL_FRACTION_DIGITS,
  DECIMAL_WHOLE_DIGITS,
} from "../../../model/value-types/numbers.js";
import { Ddl, run, type Db, type Rewrite } from "../ddl.js";
import { pairColumns } from "../fragments.js";
import { whenUnlocked } from "../taking-turns.js";
import { caselessColumn, readMysqlTables } from "./catalog.js";
import { mysqlFullText } from "./search.js";

/** Longer ones would soon pass the limit on the size of a row. */
const MAX_VARCHAR_LENGTH = 4000;
const MAX_INDEXED_LENGTH = 768;
const LOCK = "md5(concat('sangreal ', database()))";

const TYPES: Partial<Record<ColumnSpec["type"], string>> = {
  instant: "datetime(3)",
  time: "time(3)",
  list: "json",
  blob: "longblob",
};

const plainInstant = (date: Date): string => date.toISOString().replace("T", " ").slice(0, -1);

export class MysqlDdl extends Ddl {
  override readonly isTransactional = false;
  readonly fullText = mysqlFullText;

  constructor(private readonly isMariaDb: boolean) {
    super();
  }

  readTables(db: Db, only?: string): Promise<LiveTable[]> {
    return readMysqlTables(db, this.isMariaDb, only);
  }

  exclusively<Result>(db: Db, work: () => Promise<Result>): Promise<Result> {
    return whenUnlocked(() =>
      db.connection().execute(async (holder) => {
        const { rows } = await sql<{
          taken: number;
        }>`select get_lock(${sql.raw(LOCK)}, 0) as taken`.execute(holder);
        if (!rows[0]?.taken) return undefined;
        try {
          return { result: await work() };
        } finally {
          await run(holder, `select release_lock(${LOCK})`);
        }
      }),
    );
  }

  override atomically(db: Db, work: (db: Db) => Promise<void>): Promise<void> {
    return db.connection().execute(work);
  }

  emptyTables(db: Db, tables: string[]): Promise<void> {
    return db
      .transaction()
      .execute((inside) =>
        unchecked(inside, ...tables.map((table) => `delete from ${this.quote(table)}`)),
      );
  }

  override async dropTables(db: Db, tables: string[]): Promise<void> {
    if (tables.length > 0) await unchecked(db, `drop table if exists ${this.list(tables)}`);
  }

  override quote(name: string): string {
    return `\`${name.replaceAll("`", "``")}\``;
  }

  protected override literal(value: StoredValue): string {
    if (value instanceof Date) return super.literal(plainInstant(value));
    return super.literal(typeof value === "string" ? value.replaceAll("\\", "\\\\") : value);
  }

  protected override defaultOf(spec: ColumnSpec): string | undefined {
    const initial = super.defaultOf(spec);
    // MySQL takes a default for these types only as an expression.
    const needsExpression = ["longtext", "longblob", "json"].includes(this.typeOf(spec));
    return initial && needsExpression ? `(${initial})` : initial;
  }

  protected typeOf({
    type,
    length = Infinity,
    scale = DECIMAL_FRACTION_DIGITS,
    autoIncrement,
  }: ColumnSpec): string {
    if (autoIncrement) return "bigint auto_increment";
    if (type === "varchar" || type === "text")
      return length <= MAX_VARCHAR_LENGTH ? `varchar(${length})` : "longtext";
    return type === "decimal"
      ? `decimal(${DECIMAL_WHOLE_DIGITS + scale}, ${scale})`
      : (TYPES[type] ?? type);
  }

  /** A hash, so that text of any length fits the index. */
  protected withoutCase(column: string): string {
    return `unhex(sha2(lower(convert(${column} using utf8mb4) collate utf8mb4_bin), 256))`;
  }

  /** MariaDB uses no index on an expression, so the index of a text finds it but does not sort it. */
  protected sortKey({ column }: SortedColumn): string {
    return this.quote(column);
  }

  protected isArray(column: string): string {
    return `json_type(${column}) = 'ARRAY'`;
  }

  /** Text compares by code point, trailing spaces included, as it does in the other databases. */
  protected override createTable(table: Table): string {
    // Each server reads only its own comment: MariaDB skips those for MySQL 5.7 and later.
    const collation = "/*!80017 collate utf8mb4_0900_bin */ /*M! collate utf8mb4_nopad_bin */";
    return `${super.createTable(table)} charset utf8mb4 ${collation}`;
  }

  /** Long text is indexed by its start, except where MariaDB can keep all of it unique. */
  override createIndex(table: Table, index: Index): string {
    const { name, unique, ignoreCase, sorts } = index;
    // Every index ends with the primary key anyway.
    const columns = index.columns.slice(0, sorts && index.columns.indexOf(sorts.column) + 1);
    const parts = columns.map((each) => {
      const { type = "", length = Infinity } = named(table.columns, each) ?? {};
      const isLong =
        ["varchar", "text", "blob"].includes(type) && length > MAX_INDEXED_LENGTH / columns.length;
      const prefix = Math.floor(MAX_INDEXED_LENGTH / columns.length) - 4;
      return this.quote(each) + (isLong && !(unique && this.isMariaDb) ? `(${prefix})` : "");
    });
    if (ignoreCase) {
      // MariaDB cannot index an expression, but only a column that is computed by one.
      const [first = ""] = columns;
      const caseless = this.quote(caselessColumn(first));
      return this.alter(table.name, [
        `add column ${caseless} binary(32) generated always as (${this.withoutCase(this.quote(first))}) virtual invisible`,
        `add unique index ${this.quote(name)} (${parts.with(0, caseless).join(", ")})`,
      ]);
    }
    return `create ${unique ? "unique " : ""}index ${this.quote(name)} on ${this.quote(table.name)} (${parts.join(", ")})`;
  }

  async redefine(
    db: Db,
    { name: table }: LiveTable,
    old: LiveColumn,
    spec: ColumnSpec,
    rewrite?: Rewrite,
  ): Promise<void> {
    const modify = (to: ColumnSpec): string => `modify ${this.columnDefinition(old.name, to)}`;
    if (old.check) await run(db, this.alter(table, this.dropCheck(old)));
    if (rewrite) {
      const isLong = [old, spec].some(
        ({ type, length = 0 }) => ["text", "json", "list"].includes(type) || length > 255,
      );
      await run(
        db,
        this.alter(table, [
          modify({ type: "varchar", length: isLong ? undefined : 255, nullable: old.nullable }),
        ]),
      );
      await rewrite((value) =>
        value instanceof Date
          ? plainInstant(value)
          : String(typeof value === "boolean" ? Number(value) : value),
      );
    }
    await unchecked(db, this.alter(table, [modify(spec), ...this.addCheck(table, old.name, spec)]));
  }

  /** A column has to be of just the type that it refers to, which in an imported table may not be ours. */
  override async addForeignKey(db: Db, table: LiveTable, key: ForeignKey): Promise<void> {
    for (const [name, reference] of pairColumns(key.columns, key.references)) {
      const own = await exactTypeOf(db, table.name, name);
      const wanted = await exactTypeOf(db, key.table, reference);
      if (!wanted || own?.replace(/\(\d+\)/, "") === wanted.replace(/\(\d+\)/, "")) continue;
      const required = named(table.columns, name)?.nullable ? "" : " not null";
      await run(db, this.alter(table.name, [`modify ${this.quote(name)} ${wanted}${required}`]));
    }
    await super.addForeignKey(db, table, key);
  }

  override dropForeignKey(
    db: Db,
    table: LiveTable,
    { name = "" }: LiveTable["foreignKeys"][number],
  ): Promise<void> {
    return run(db, this.alter(table.name, [`drop foreign key ${this.quote(name)}`]));
  }

  override async dropIndex(db: Db, table: LiveTable, name: string): Promise<void> {
    const { ignoreCase, columns = [] } = named(table.indexes, name) ?? {};
    const [first = ""] = columns;
    const others = table.indexes.filter((index) => index.name !== name && !index.ignoreCase);
    const remaining = [table.primaryKey, ...others.map((index) => index.columns)];
    // The server drops the index that it made for a key once another serves, so it has to come back.
    const restored = table.foreignKeys
      .filter((key) => startsWithColumns(columns, key.columns))
      .filter((key) => !remaining.some((each) => startsWithColumns(each, key.columns)))
      .map((key) => `add index ${this.quote(key.name ?? "")} (${this.list(key.columns)})`);
    await run(db, this.alter(table.name, [`drop index ${this.quote(name)}`, ...restored]));
    if (ignoreCase)
      await run(db, this.alter(table.name, [`drop column ${this.quote(caselessColumn(first))}`]));
  }
}

async function exactTypeOf(db: Db, table: string, column: string): Promise<string | undefined> {
  const { rows } = await sql<{ declared: string }>`
    select concat_ws(' collate ', column_type, collation_name) as declared from information_schema.columns
    where table_schema = database() and table_name = ${table} and column_name = ${column}`.execute(
    db,
  );
  return rows[0]?.declared;
}

/** `db` has to be a single connection. */
async function unchecked(db: Db, ...statements: string[]): Promise<void> {
  await run(db, "set foreign_key_checks = 0");
  try {
    await run(db, ...statements);
  } finally {
    await run(db, "set foreign_key_checks = 1");
  }
}
