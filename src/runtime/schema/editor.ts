import { sql, type RawBuilder } from "kysely";
import {
  convertStored,
  describeSpec,
  holdsAllOf,
  storedFromText,
} from "../../model/column-values.js";
import {
  isOurs,
  named,
  sameName,
  sameNames,
  type LiveColumn,
  type LiveTable,
} from "../../model/live-schema.js";
import {
  isSortIndex,
  specOf,
  usualNameOf,
  type ColumnSpec,
  type Filling,
  type RowFilter,
  type SortedColumn,
} from "../../model/schema.js";
import { holdsText } from "../../model/search.js";
import { INVALID, type StoredValue } from "../../model/value-types/index.js";
import { run, type Db, type Ddl, type Rewrite } from "../database/ddl.js";
import type { Sql } from "../database/dialect.js";
import { allOf, anyOf, columnList, keyIn } from "../database/fragments.js";
import { namesWithout, SearchIndexes } from "./search-indexes.js";

/** Some value of a column cannot be kept in its new type. Nothing has been changed. */
export class MisfitError extends Error {}

const holdsLists = ({ type }: LiveColumn): boolean => type === "list" || type === "json";

/** Changes a schema in the same way on every database. No step loses a value, except by dropping it. */
export class SchemaEditor {
  private readonly search: SearchIndexes;

  constructor(
    private readonly db: Db,
    private readonly ddl: Ddl,
  ) {
    this.search = new SearchIndexes(db, ddl);
  }

  async createTable(
    name: string,
    columns: Record<string, ColumnSpec>,
    primaryKey: string[],
  ): Promise<void> {
    const listed = Object.entries(columns).map(([column, spec]) => ({ name: column, ...spec }));
    await run(
      this.db,
      ...this.ddl.creation([{ name, columns: listed, primaryKey, foreignKeys: [], indexes: [] }]),
    );
  }

  async dropTable(name: string): Promise<void> {
    await this.ddl.dropTables(this.db, [(await this.table(name)).name]);
  }

  async renameTable(name: string, newName: string): Promise<void> {
    const live = await this.table(name);
    await this.search.aroundRename(live.name, newName, () =>
      this.ddl.renameTable(this.db, live, newName),
    );
  }

  async addColumn(
    table: string,
    name: string,
    spec: ColumnSpec,
    filling: Filling = {},
  ): Promise<void> {
    const live = await this.table(table);
    const hasRows = await this.exists(table, sql`1 = 1`);
    const isReady =
      !hasRows || spec.default !== undefined || (spec.nullable && filling.fill === undefined);
    if (isReady) return this.ddl.addColumn(this.db, live, name, spec);
    if (this.fillValue(table, name, spec, filling) === null && !filling.orNullable)
      throw lacksValues(table, name);
    await this.ddl.addColumn(this.db, live, name, { ...spec, nullable: true });
    await this.changeColumn(table, name, spec, filling);
  }

  /** Converts the column's values. If one does not fit, it fails before anything is changed. */
  async changeColumn(
    table: string,
    name: string,
    wanted: ColumnSpec,
    filling: Filling = {},
  ): Promise<void> {
    let [live, old] = await this.column(table, name);
    const fill = this.fillValue(table, name, wanted, filling);
    const isEmpty: Sql = sql`${sql.id(old.name)} is null`;
    const hasGaps = Boolean(old.nullable) && (await this.exists(table, isEmpty));
    if (hasGaps && fill === null && !wanted.nullable && !filling.orNullable)
      throw lacksValues(table, name);

    const spec = { ...wanted, nullable: wanted.nullable || hasGaps };
    const rewrite = holdsAllOf(spec, old) ? undefined : await this.conversion(live, old, spec);
    if (describeSpec(spec) !== describeSpec(old)) await this.redefine(live, old, spec, rewrite);
    if (!hasGaps || fill === null) return;
    await sql`update ${sql.id(live.name)} set ${sql.id(old.name)} = ${fill} where ${allOf([isEmpty, ...conditionsOf(filling)])}`.execute(
      this.db,
    );
    [live, old] = await this.column(table, name);
    if (!wanted.nullable) await this.redefine(live, old, wanted);
  }

  async dropColumn(table: string, name: string): Promise<void> {
    const [live, old] = await this.column(table, name);
    await this.search.aroundColumn(live, old.name, null, () =>
      this.ddl.dropColumn(this.db, live, old),
    );
  }

  async renameColumn(table: string, name: string, newName: string): Promise<void> {
    const [live, old] = await this.column(table, name);
    await this.search.aroundColumn(live, old.name, newName, () =>
      this.ddl.renameColumn(this.db, live, old, newName),
    );
  }

  /** Replaces a value, or an item of a list. A column of choices comes to allow the new one too. */
  async replaceValue(table: string, name: string, from: string, to: string): Promise<void> {
    const [live, old] = await this.column(table, name);
    if (holdsLists(old)) return this.replaceItem(live, old, from, [to]);
    if (old.values && !old.values.includes(to)) {
      const length = old.length && Math.max(old.length, [...to].length);
      const widened = { ...specOf(old), length, values: [...old.values, to] };
      await this.redefine(live, old, widened);
    }
    await sql`update ${sql.id(table)} set ${sql.id(name)} = ${to} where ${sql.id(name)} = ${from}`.execute(
      this.db,
    );
  }

  /** Takes an item out of every list. Where a table has a row for each item, those rows go. */
  async removeValue(table: string, name: string, value: string): Promise<void> {
    const [live, old] = await this.column(table, name);
    if (holdsLists(old)) return this.replaceItem(live, old, value, []);
    await sql`delete from ${sql.id(table)} where ${sql.id(name)} = ${value}`.execute(this.db);
  }

  async addIndex(
    table: string,
    columns: string[],
    options: { unique?: boolean; ignoreCase?: boolean; sorts?: SortedColumn; name?: string } = {},
  ): Promise<void> {
    const { ignoreCase = false, unique = ignoreCase, sorts } = options;
    const index = { columns, unique, sorts, ...(ignoreCase && { ignoreCase }) };
    const { name = usualNameOf(table, index) } = options;
    await run(this.db, this.ddl.createIndex(await this.table(table), { name, ...index }));
  }

  /** An imported table has its own names for the indexes that we would have made, and may lack some. */
  async dropIndex(table: string, name: string): Promise<void> {
    const live = await this.table(table);
    const index =
      named(live.indexes, name) ??
      live.indexes.find((each) => !isSortIndex(each) && sameName(usualNameOf(table, each), name));
    if (index || !isOurs({ name })) await this.ddl.dropIndex(this.db, live, index?.name ?? name);
  }

  /** Puts columns of text into the table's full-text index, which is made and filled as needed. */
  async addToSearch(table: string, columns: string[]): Promise<void> {
    const held = await this.search.columnsOf(table);
    await this.search.set(table, [...held, ...namesWithout(columns, held)]);
  }

  /** The full-text index goes with its last column. */
  async removeFromSearch(table: string, columns: string[]): Promise<void> {
    await this.search.set(table, namesWithout(await this.search.columnsOf(table), columns));
  }

  async addForeignKey(
    table: string,
    columns: string[],
    target: string,
    references: string[],
    { cascade = false } = {},
  ): Promise<void> {
    await this.ddl.addForeignKey(this.db, await this.table(table), {
      columns,
      table: target,
      references,
      cascade,
    });
  }

  async dropForeignKey(table: string, columns: string[]): Promise<void> {
    const live = await this.table(table);
    const key = live.foreignKeys.find((each) => sameNames(each.columns, columns));
    if (!key) throw new Error(`${table} has no foreign key on ${columns.join(", ")}`);
    await this.ddl.dropForeignKey(this.db, live, key);
  }

  private redefine(
    table: LiveTable,
    old: LiveColumn,
    spec: ColumnSpec,
    rewrite?: Rewrite,
  ): Promise<void> {
    return this.search.aroundColumn(table, old.name, holdsText(spec) ? old.name : null, () =>
      this.ddl.redefine(this.db, table, old, spec, rewrite),
    );
  }

  private async replaceItem(
    table: LiveTable,
    { name }: LiveColumn,
    from: string,
    to: string[],
  ): Promise<void> {
    for (const row of await this.valuesIn(table, name)) {
      const items: unknown = JSON.parse(String(row[name]));
      if (!Array.isArray(items) || !items.includes(from)) continue;
      const arriving = to.filter((item) => !items.includes(item));
      const list = JSON.stringify(items.flatMap((item) => (item === from ? arriving : item)));
      const isRow = keyIn(undefined, table.primaryKey, [table.primaryKey.map((key) => row[key])]);
      await sql`update ${sql.id(table.name)} set ${sql.id(name)} = ${list} where ${isRow}`.execute(
        this.db,
      );
    }
  }

  /** The rows that have a value in a column, with their keys. */
  private async valuesIn(table: LiveTable, name: string): Promise<Record<string, StoredValue>[]> {
    const selected = columnList(undefined, [...new Set([...table.primaryKey, name])]);
    const { rows } = await sql<Record<string, StoredValue>>`
      select ${selected} from ${sql.id(table.name)} where ${sql.id(name)} is not null`.execute(
      this.db,
    );
    return rows;
  }

  private async table(name: string): Promise<LiveTable> {
    const [table] = await this.ddl.readTables(this.db, name);
    if (!table) throw new Error(`there is no table ${name}`);
    return table;
  }

  private async column(table: string, name: string): Promise<[LiveTable, LiveColumn]> {
    const live = await this.table(table);
    const column = named(live.columns, name);
    if (!column) throw new Error(`${table} has no column ${name}`);
    return [live, column];
  }

  private exists(table: string, condition: RawBuilder<unknown>): Promise<boolean> {
    return hasRow(this.db, sql`${sql.id(table)} where ${condition}`);
  }

  private fillValue(table: string, name: string, spec: ColumnSpec, filling: Filling): StoredValue {
    const text = filling.fill ?? (spec.nullable ? undefined : spec.default);
    const value = text === undefined ? null : storedFromText(text, spec);
    if (value === INVALID)
      throw new Error(`${table}.${name} cannot be filled with ${JSON.stringify(text)}`);
    return value;
  }

  /** Checks every value against the new type. Gives what writes them in it, unless they can stay as they are. */
  private async conversion(
    table: LiveTable,
    old: LiveColumn,
    spec: ColumnSpec,
  ): Promise<Rewrite | undefined> {
    const [name, column] = [sql.id(table.name), sql.id(old.name)];
    const converted = (await this.valuesIn(table, old.name)).map((row) => {
      const key = table.primaryKey.map((each) => row[each]);
      const value = convertStored(row[old.name] as StoredValue, old, spec);
      if (value !== INVALID) return { key, value };
      throw new MisfitError(
        `${table.name}.${old.name} of row ${key.join(", ")} does not fit ${describeSpec({ ...spec, nullable: true })}`,
      );
    });
    if (
      [old, spec].every(({ type }) => type === "varchar" || type === "text") ||
      old.type === spec.type
    )
      return undefined;
    return async (form) => {
      for (const { key, value } of converted) {
        await sql`update ${name} set ${column} = ${form(value)} where ${keyIn(undefined, table.primaryKey, [key])}`.execute(
          this.db,
        );
      }
    };
  }
}

/** `source` is what follows `from`. */
export async function hasRow(db: Db, source: RawBuilder<unknown>): Promise<boolean> {
  return (await sql`select 1 as found from ${source} limit 1`.execute(db)).rows.length > 0;
}

function conditionsOf({ where = {}, whereAny }: RowFilter): (Sql | undefined)[] {
  return [
    ...Object.entries(where).map(
      ([name, values]): Sql => sql`${sql.id(name)} in (${sql.join(values)})`,
    ),
    whereAny && anyOf(whereAny.map((name) => sql`${sql.id(name)} is not null`)),
  ];
}

function lacksValues(table: string, name: string): Error {
  return new Error(
    `${table}.${name} is required, but existing rows have no value for it: give it a fill`,
  );
}
