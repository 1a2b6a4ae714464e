import { sql } from "kysely";
import {
  named,
  sameName,
  sameNames,
  type LiveColumn,
  type LiveTable,
} from "../../../model/live-schema.js";
import type { ColumnSpec, ForeignKey, Index, SortedColumn, Table } from "../../../model/schema.js";
import { DECIMAL_WHOLE_DIGITS } from "../../../model/value-types/numbers.js";
import { Ddl, run, type Db, type Rewrite } from "../ddl.js";
import { indexKeyText } from "../sorting.js";
import { whenUnlocked } from "../taking-turns.js";
import { troubleIn } from "../trouble.js";
import { isForeignKeyOn, readSqliteTables } from "./catalog.js";
import { holdsFloats } from "./columns.js";
import {
  bracketsAfter,
  clausesOf,
  columnIn,
  constraintIn,
  parseDefinition,
  tokensOf,
  unquote,
} from "./definition.js";
import { sqliteFullText } from "./search.js";
import { sqliteSorting } from "./sorting.js";

const SCRATCH = "sangreal_rebuilt";
const MAX_WAIT_AT_START = 30_000;

/** A name that contains "text" stops SQLite from turning a value into a floating-point number. */
const TYPES: Partial<Record<ColumnSpec["type"], string>> = {
  decimal: "decimal_text",
  instant: "datetime",
  json: "json_text",
  list: "json_text",
};

/** SQLite can alter little in place, so most changes copy the table. */
export class SqliteDdl extends Ddl {
  readonly fullText = sqliteFullText;

  readTables(db: Db, only?: string): Promise<LiveTable[]> {
    return readSqliteTables(db, only);
  }

  override isQuery(statement: string): boolean {
    return super.isQuery(statement) || /^pragma/i.test(statement);
  }

  /** Each change takes the file's write lock instead, so this only waits until that is free. */
  async exclusively<Result>(db: Db, work: () => Promise<Result>): Promise<Result> {
    const deadline = Date.now() + MAX_WAIT_AT_START;
    await whenUnlocked(async () => {
      try {
        return { result: await db.transaction().execute(async () => undefined) };
      } catch (error) {
        if (troubleIn(error) && Date.now() < deadline) return undefined;
        throw error;
      }
    });
    return work();
  }

  /** With foreign keys off, so that replacing a table fires no cascade. They are checked at the end. */
  override atomically(db: Db, work: (db: Db) => Promise<void>): Promise<void> {
    const orphans = async (inside: Db): Promise<{ table: string }[]> =>
      (
        await sql<{ table: string }>`pragma foreign_key_check`
          .execute(inside)
          .catch(() => ({ rows: [] }))
      ).rows;
    return db.connection().execute(async (connection) => {
      await run(connection, "pragma foreign_keys = off");
      try {
        await connection.transaction().execute(async (inside) => {
          const before = await orphans(inside);
          await work(inside);
          const after = await orphans(inside);
          if (after.length > before.length)
            throw new Error(`rows of ${after.at(-1)?.table} would refer to rows that do not exist`);
        });
      } finally {
        await run(connection, "pragma foreign_keys = on");
      }
    });
  }

  emptyTables(db: Db, tables: string[]): Promise<void> {
    const statements = tables.map((table) => `delete from ${this.quote(table)}`);
    return db
      .transaction()
      .execute((inside) => run(inside, "pragma defer_foreign_keys = on", ...statements));
  }

  override async dropTables(db: Db, tables: string[]): Promise<void> {
    for (const table of tables) await this.fullText.drop(db, table);
    await run(db, ...tables.map((table) => `drop table if exists ${this.quote(table)}`));
  }

  protected typeOf({ type, length, scale, autoIncrement }: ColumnSpec): string {
    // Without autoincrement, a new row could take the id, and so the links, of a deleted one.
    if (autoIncrement) return "integer primary key autoincrement";
    const size = scale === undefined ? length : `${DECIMAL_WHOLE_DIGITS + scale}, ${scale}`;
    // A key of the type `integer` would number its rows itself.
    return (
      (type === "integer" ? "int" : (TYPES[type] ?? type)) + (size === undefined ? "" : `(${size})`)
    );
  }

  /** It knows only ASCII, but a function of ours would keep other programs from writing to the file. */
  protected withoutCase(column: string): string {
    return `${column} collate nocase`;
  }

  protected sortKey({ column, as }: SortedColumn): string {
    return indexKeyText(sqliteSorting, this.quote(column), as);
  }

  override createIndex(table: Table, index: Index): string {
    const sorted = index.sorts && named(table.columns, index.sorts.column);
    return super.createIndex(table, holdsFloats(sorted) ? { ...index, sorts: undefined } : index);
  }

  protected isArray(column: string): string {
    return `json_type(${column}) = 'array'`;
  }

  protected override tableParts(table: Table): string[] {
    const hasOwnKey = table.columns.some(({ autoIncrement }) => autoIncrement);
    return [
      ...super.tableParts(hasOwnKey ? { ...table, primaryKey: [] } : table),
      ...table.foreignKeys.map((key) => this.foreignKeyDefinition(table.name, key)),
    ];
  }

  protected override laterForeignKey(): string[] {
    return [];
  }

  override addColumn(db: Db, table: LiveTable, name: string, spec: ColumnSpec): Promise<void> {
    return this.rebuild(db, table, (parts) => [
      ...parts,
      this.columnDefinition(name, spec),
      ...this.checkOf(table.name, name, spec),
    ]);
  }

  override dropColumn(db: Db, table: LiveTable, column: LiveColumn): Promise<void> {
    return this.rebuild(db, table, (parts) =>
      withoutCheck(parts, column).filter((part) => !defines(part, column)),
    );
  }

  override renameColumn(db: Db, table: LiveTable, column: LiveColumn, name: string): Promise<void> {
    return super.renameColumn(db, table, { ...column, check: undefined }, name);
  }

  async redefine(
    db: Db,
    table: LiveTable,
    old: LiveColumn,
    spec: ColumnSpec,
    rewrite?: Rewrite,
  ): Promise<void> {
    const define = (parts: string[], as: string): string[] =>
      withoutCheck(parts, old).map((part) =>
        defines(part, old) ? [as, ...keptClauses(part, old, as)].join(" ") : part,
      );
    if (rewrite) {
      // A column with no type takes each value as it is given.
      await this.rebuild(db, table, (parts) => define(parts, this.quote(old.name)));
      await rewrite((value) => value);
    }
    const checks = this.checkOf(table.name, old.name, spec);
    await this.rebuild(db, table, (parts) => [
      ...define(parts, this.columnDefinition(old.name, spec)),
      ...checks,
    ]);
  }

  override addForeignKey(db: Db, table: LiveTable, key: ForeignKey): Promise<void> {
    return this.rebuild(db, table, (parts) => [
      ...parts,
      this.foreignKeyDefinition(table.name, key),
    ]);
  }

  override dropForeignKey(db: Db, table: LiveTable, { columns }: ForeignKey): Promise<void> {
    const inline =
      /\s+references\s+("[^"]*"|\S+)\s*(\([^)]*\))?(\s+on\s+(delete|update)\s+(set\s+|no\s+)?\w+)*/i;
    return this.rebuild(db, table, (parts) =>
      parts
        .filter((part) => !isForeignKeyOn(part, columns))
        .map((part) =>
          columns.length === 1 && sameName(columnIn(part) ?? "", columns[0] ?? "")
            ? part.replace(inline, "")
            : part,
        ),
    );
  }

  /** One that SQLite made for a `unique` in the table's definition goes with that word. */
  override dropIndex(db: Db, table: LiveTable, name: string): Promise<void> {
    const index = name.startsWith("sqlite_autoindex_") && named(table.indexes, name);
    if (!index) return super.dropIndex(db, table, name);
    const isOn = (columns: string[] = []): boolean =>
      sameNames(
        columns.map((each) => unquote(tokensOf(each)[0] ?? "")),
        index.columns,
      );
    return this.rebuild(db, table, (parts) =>
      parts.flatMap((part) => {
        if (!columnIn(part)) return isOn(bracketsAfter(part, "unique")) ? [] : part;
        const clause = isOn([part]) && clausesOf(part).find(({ kind }) => kind === "unique");
        return clause ? withoutClause(part, clause.text) : part;
      }),
    );
  }

  private async rebuild(
    db: Db,
    table: LiveTable,
    change: (parts: string[]) => string[],
  ): Promise<void> {
    const { rows: objects } = await sql<{ type: string; sql: string }>`
      select type, sql from sqlite_master where tbl_name = ${table.name} and sql is not null`.execute(
      db,
    );
    const { parts, options } = parseDefinition(
      objects.find(({ type }) => type === "table")?.sql ?? "",
    );
    const changed = change(parts);
    const columns = changed.filter(columnIn);
    const body = [...columns, ...changed.filter((part) => !columnIn(part))].join(",\n  ");
    const copied = this.list(
      table.columns
        .filter((each) => !each.isGenerated && columns.some((part) => defines(part, each)))
        .map(({ name }) => name),
    );
    const name = this.quote(table.name);
    // The count of ids handed out goes along, so that none is used twice.
    const keepCount = [
      `delete from sqlite_sequence where name = '${SCRATCH}'`,
      `update sqlite_sequence set name = '${SCRATCH}' where name = ${this.literal(table.name)}`,
    ];
    await run(
      db,
      `create table ${SCRATCH} (\n  ${body}\n)${options}`,
      `insert into ${SCRATCH} (${copied}) select ${copied} from ${name}`,
      ...(/primary key autoincrement/i.test(body) ? keepCount : []),
      `drop table ${name}`,
      // Views and triggers name the table that is missing for this moment.
      "pragma legacy_alter_table = on",
      `alter table ${SCRATCH} rename to ${name}`,
      "pragma legacy_alter_table = off",
      ...objects.filter(({ type }) => type !== "table").map((object) => object.sql),
    );
  }
}

function defines(part: string, { name }: LiveColumn): boolean {
  return sameName(columnIn(part) ?? "", name);
}

function withoutClause(part: string, clause: string): string {
  const text = tokensOf(part).join("");
  const clauses = clausesOf(part).map((each) => each.text);
  return (
    text.slice(0, -clauses.join("").length) + clauses.filter((each) => each !== clause).join("")
  );
}

function withoutCheck(parts: string[], { check }: LiveColumn): string[] {
  return parts.filter((part) => check === undefined || constraintIn(part) !== check);
}

/** What a person wrote beside a column, and a `ColumnSpec` does not say. */
function keptClauses(part: string, old: LiveColumn, definition: string): string[] {
  const isKept = ({ kind, text }: { kind: string; text: string }): boolean => {
    if (kind === "primary") return !old.autoIncrement && !/primary key/.test(definition);
    if (kind === "check")
      return !((old.values || old.type === "list") && /\bin\b|=\s*'/i.test(text));
    return ["unique", "collate", "references"].includes(kind);
  };
  return clausesOf(part)
    .filter(isKept)
    .map(({ text }) => text.trim());
}
