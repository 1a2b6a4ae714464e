import { sql } from "kysely";
import { isFilled } from "../../model/build-schema.js";
import { convertStored, describeSpec, holdsAllOf } from "../../model/column-values.js";
import {
  isOurs,
  isSameIndex,
  isSameKey,
  named,
  sameName,
  sameNames,
  type LiveColumn,
  type LiveTable,
} from "../../model/live-schema.js";
import { fitName } from "../../model/names.js";
import {
  rowsWith,
  sharesOf,
  specOf,
  type Column,
  type Filling,
  type Index,
  type Table,
} from "../../model/schema.js";
import { INVALID, type StoredValue } from "../../model/value-types/index.js";
import { run, type Db, type Ddl } from "../database/ddl.js";
import { columnList, columnsEqual, keyIn } from "../database/fragments.js";
import { hasRow, MisfitError, SchemaEditor } from "./editor.js";
import { SearchIndexes } from "./search-indexes.js";

/** A join table is named after either end, so it changes its name when a collection gains or loses its other end. */
function isTurnedRound({ foreignKeys: [own, other], primaryKey }: Table, live: LiveTable): boolean {
  return (
    own !== undefined &&
    other !== undefined &&
    sameNames(primaryKey, [...own.columns, ...other.columns]) &&
    sameNames(live.primaryKey.toSorted(), primaryKey.toSorted()) &&
    own.table !== other.table &&
    live.name.startsWith(`${other.table}_`)
  );
}

/** `dbCreate: "update"`: adds what the classes need and relaxes what they no longer do. It drops no value. */
export class SchemaUpdate {
  private readonly editor: SchemaEditor;

  constructor(
    private readonly db: Db,
    private readonly ddl: Ddl,
    private readonly warn: (message: string) => void,
  ) {
    this.editor = new SchemaEditor(db, ddl);
  }

  async apply(wanted: Table[]): Promise<void> {
    const all = await this.ddl.readTables(this.db);
    for (const table of wanted.filter(({ name }) => !named(all, name))) {
      const twin = all.find((live) => !named(wanted, live.name) && isTurnedRound(table, live));
      if (!twin) continue;
      await this.editor.renameTable(twin.name, table.name);
      twin.name = table.name;
    }
    const rekeyed = await this.rekeyedTables(wanted, all);
    for (const live of all) await this.release(live, named(wanted, live.name), rekeyed);
    await this.ddl.dropTables(this.db, rekeyed);
    const existing = all.filter(({ name }) => !rekeyed.includes(name));

    const kept = wanted.flatMap((table) => {
      const live = named(existing, table.name);
      return live && !live.isView ? [{ table, live }] : [];
    });
    for (const { table, live } of kept) await this.updateColumns(table, live);
    await run(this.db, ...this.ddl.creation(wanted.filter(({ name }) => !named(existing, name))));
    for (const { table, live } of kept) await this.addRules(table, live);
    await new SearchIndexes(this.db, this.ddl).update(kept.map(({ table }) => table));
  }

  /** A table whose id has changed can only be made anew, and so only while it is empty. */
  private async rekeyedTables(wanted: Table[], all: LiveTable[]): Promise<string[]> {
    const keyOf = ({ primaryKey, columns }: Table): string[] =>
      primaryKey
        .map(
          (name) =>
            `${name} ${named(columns, name)?.type.replace("integer", "bigint").replace("text", "varchar")}`,
        )
        .sort();
    const names: string[] = [];
    for (const live of all) {
      const table = named(wanted, live.name);
      if (!table || live.primaryKey.length === 0 || sameNames(keyOf(table), keyOf(live))) continue;
      if (await hasRow(this.db, sql.id(live.name))) {
        throw new Error(
          `the rows of ${live.name} have no values for its new id (${table.primaryKey.join(", ")})`,
        );
      }
      names.push(live.name);
    }
    return names;
  }

  /** What the classes have given up must neither block nor follow a deletion, nor refuse an insert. */
  private async release(
    live: LiveTable,
    table: Table | undefined,
    rekeyed: string[],
  ): Promise<void> {
    const isUnwanted = (index: Index): boolean =>
      table !== undefined &&
      isOurs(index) &&
      !table.indexes.some((each) => isSameIndex(each, index));
    const leaving = live.indexes.filter(isUnwanted);
    for (const key of live.foreignKeys) {
      const isWanted = table?.foreignKeys.some(
        (each) => isSameKey(each, key) && each.cascade === key.cascade,
      );
      // MySQL will not let go of an index that a key leans on.
      const losesIndex = leaving.some(({ columns }) =>
        sameName(columns[0] ?? "", key.columns[0] ?? ""),
      );
      if (!rekeyed.includes(key.table) && (!isOurs(key) || (isWanted && !losesIndex))) continue;
      await this.editor.dropForeignKey(live.name, key.columns);
      live.foreignKeys = live.foreignKeys.filter((each) => each !== key);
      const retargeted = table?.foreignKeys.some(
        (each) => sameNames(each.columns, key.columns) && !isSameKey(each, key),
      );
      for (const name of retargeted ? key.columns : [])
        await this.setAside(live, named(live.columns, name) as LiveColumn);
    }
    for (const { name } of leaving) await this.editor.dropIndex(live.name, name);
    live.indexes = live.indexes.filter((index) => !leaving.includes(index));
  }

  private async updateColumns(table: Table, live: LiveTable): Promise<void> {
    for (const old of live.columns) {
      const refusesInserts =
        !old.nullable &&
        (old.default ?? old.computedDefault) === undefined &&
        !old.autoIncrement &&
        !old.isGenerated;
      if (refusesInserts && !named(table.columns, old.name))
        await this.editor.changeColumn(live.name, old.name, { ...specOf(old), nullable: true });
    }
    for (const column of table.columns) {
      const old = named(live.columns, column.name);
      if (
        old &&
        (old.autoIncrement ||
          old.isForeign ||
          old.isGenerated ||
          isFilled(column) ||
          describeSpec(widened(column, old)) === describeSpec(old))
      )
        continue;
      const filling = fillingOf(table, column, live);
      if (old) await this.change(live, old, widened(column, old), filling);
      else await this.editor.addColumn(live.name, column.name, specOf(column), filling);
      for (const share of old ? [] : sharesOf(column).slice(1))
        await this.editor.changeColumn(
          live.name,
          column.name,
          specOf(column),
          fillingOf(table, share, live),
        );
      if (
        !column.nullable &&
        (await hasRow(this.db, sql`${sql.id(live.name)} where ${sql.id(column.name)} is null`))
      ) {
        this.warn(
          `${table.name}.${column.name} is required, but empty in some rows until they are edited`,
        );
      }
    }
  }

  private async change(
    live: LiveTable,
    old: LiveColumn,
    column: Column,
    filling: Filling,
  ): Promise<void> {
    try {
      await this.editor.changeColumn(live.name, old.name, specOf(column), filling);
    } catch (error) {
      if (!(error instanceof MisfitError)) throw error;
      if (!column.values || old.type !== column.type)
        return this.replace(live, old, column, filling);
      this.warn(`${error.message}; it stays until the row is edited`);
      await this.editor.changeColumn(
        live.name,
        old.name,
        { ...specOf(column), values: undefined },
        filling,
      );
    }
  }

  /** The old values stay in a column of their own, and those that fit are copied. */
  private async replace(
    live: LiveTable,
    old: LiveColumn,
    column: Column,
    filling: Filling,
  ): Promise<void> {
    const aside = await this.setAside(live, old);
    await this.editor.addColumn(live.name, column.name, { ...specOf(column), nullable: true });
    const table = sql.id(live.name);
    const { rows } = await sql<
      Record<string, StoredValue>
    >`select ${columnList(undefined, [...live.primaryKey, aside])} from ${table}`.execute(this.db);
    for (const row of rows) {
      const value = convertStored(row[aside] as StoredValue, old, column);
      const isRow = keyIn(undefined, live.primaryKey, [live.primaryKey.map((name) => row[name])]);
      if (value !== INVALID)
        await sql`update ${table} set ${sql.id(column.name)} = ${value} where ${isRow}`.execute(
          this.db,
        );
    }
    await this.editor.changeColumn(live.name, column.name, specOf(column), filling);
  }

  private async setAside(live: LiveTable, old: LiveColumn): Promise<string> {
    let aside = fitName(`${old.name}_old`);
    while (named(live.columns, aside)) aside = fitName(`${aside}_old`);
    for (const index of live.indexes.filter(
      (each) => isOurs(each) && each.columns.includes(old.name),
    )) {
      await this.editor.dropIndex(live.name, index.name);
      live.indexes = live.indexes.filter((each) => each !== index);
    }
    await this.editor.renameColumn(live.name, old.name, aside);
    await this.editor.changeColumn(live.name, aside, {
      ...specOf(old),
      nullable: true,
      default: undefined,
    });
    this.warn(
      `not every value of ${live.name}.${old.name} fits its new type; the old ones are kept in ${aside}`,
    );
    live.columns = live.columns.map((each) =>
      each === old ? { ...old, name: aside, nullable: true } : each,
    );
    return aside;
  }

  private async addRules(table: Table, live: LiveTable): Promise<void> {
    const [name, source] = [live.name, sql`${sql.id(live.name)} as t`];
    const areSet = (columns: string[]): unknown =>
      sql.join(
        columns.map((each) => sql`${sql.id("t", each)} is not null`),
        sql` and `,
      );
    for (const index of table.indexes.filter(
      (each) => !live.indexes.some((other) => isSameIndex(each, other)),
    )) {
      const values = sql.raw(this.ddl.indexedValues(index).join(", "));
      const repeated = sql`${source} where ${areSet(index.columns)} group by ${values} having count(*) > 1`;
      if (index.unique && (await hasRow(this.db, repeated))) {
        this.warn(
          `${name} (${index.columns.join(", ")}) will be unique in the database once its rows are`,
        );
        continue;
      }
      if (named(live.indexes, index.name)) await this.editor.dropIndex(name, index.name);
      await this.editor.addIndex(name, index.columns, index);
    }
    for (const key of table.foreignKeys.filter(
      (each) => !live.foreignKeys.some((other) => sameNames(each.columns, other.columns)),
    )) {
      const target = sql`select 1 from ${sql.id(key.table)} as r where ${columnsEqual("r", key.references, "t", key.columns)}`;
      if (
        await hasRow(
          this.db,
          sql`${source} where ${areSet(key.columns)} and not exists (${target})`,
        )
      ) {
        this.warn(
          `${name} (${key.columns.join(", ")}) refers to rows of ${key.table} that do not exist`,
        );
      } else await this.editor.addForeignKey(name, key.columns, key.table, key.references, key);
    }
  }
}

function fillingOf(table: Table, { fill, partial }: Column, live: LiveTable): Filling {
  const existing = live.columns.map(({ name }) => name);
  const rows = partial ? rowsWith(table, partial, existing) : {};
  return { ...(rows && { fill, ...rows }), orNullable: true };
}

/** A column is never made narrower: validation keeps new values in bounds, and old ones stay. */
function widened(column: Column, old: LiveColumn): Column {
  const { type, length, scale } = old;
  const isWider = !column.values && holdsAllOf({ type, length, scale }, column);
  const kept = isWider ? { ...column, type, length, scale } : column;
  return column.values && type === "varchar"
    ? { ...column, length: Math.max(length ?? 0, column.length ?? 0) }
    : kept;
}
