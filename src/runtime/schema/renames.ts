import { sql } from "kysely";
import { isOurs, named, sameName, type LiveTable } from "../../model/live-schema.js";
import { fitName } from "../../model/names.js";
import { specOf, type Rename, type RenameStep } from "../../model/schema.js";
import type { Db, Ddl } from "../database/ddl.js";
import { hasRow, SchemaEditor } from "./editor.js";

const TABLE = "sangreal_rename";

function spareName(name: string, taken: { name: string }[]): string {
  const spare = fitName(`${name}_old`);
  return named(taken, spare) ? spareName(spare, taken) : spare;
}

/**
 * Takes a database that `dbCreate: "update"` keeps through the app's renames, each once.
 * It may be of any age, and may have been given the new name already. No value is dropped.
 */
export class RenameFollower {
  private readonly editor: SchemaEditor;

  constructor(
    private readonly db: Db,
    private readonly ddl: Ddl,
    private readonly warn: (message: string) => void,
  ) {
    this.editor = new SchemaEditor(db, ddl);
  }

  /** `migrated` are the migrations that this database has had, which did their own renaming. */
  async follow(renames: Record<string, Rename>, migrated: string[]): Promise<void> {
    if (Object.keys(renames).length === 0) return;
    if (!(await this.table(TABLE)))
      await this.editor.createTable(TABLE, { name: { type: "varchar", length: 255 } }, ["name"]);
    for (const [name, { migration = "", steps }] of Object.entries(renames)) {
      if (await hasRow(this.db, sql`${sql.id(TABLE)} where name = ${name}`)) continue;
      for (const step of migrated.includes(migration) ? [] : steps) await this.take(step);
      await sql`insert into ${sql.id(TABLE)} values (${name})`.execute(this.db);
    }
  }

  private async take(step: RenameStep): Promise<void> {
    if (step.kind === "table") return this.renameTable(step.from, step.to);
    if (step.kind === "column") return this.renameColumn(step.table, step.from, step.to, true);
    if (named((await this.table(step.table))?.columns ?? [], step.column))
      await this.editor.replaceValue(step.table, step.column, step.from, step.to);
  }

  private async renameTable(from: string, to: string): Promise<void> {
    const all = await this.ddl.readTables(this.db);
    if (!named(all, from)) return;
    if (named(all, to)) await this.clearAway(to, all);
    await this.dropRules(from);
    await this.editor.renameTable(from, to);
  }

  /** Frees the name of a table that was made before the rename was known. */
  private async clearAway(name: string, all: LiveTable[]): Promise<void> {
    for (const other of all) {
      const keys = other.foreignKeys.filter(({ table }) => sameName(table, name));
      if (keys.length > 0) await this.dropRules(other.name);
      // The references were set aside when their key was turned to the new table.
      for (const column of keys.flatMap(({ columns }) => columns))
        await this.renameColumn(other.name, fitName(`${column}_old`), column, false);
    }
    if (!(await hasRow(this.db, sql.id(name)))) return this.editor.dropTable(name);
    const aside = spareName(name, all);
    await this.dropRules(name);
    await this.editor.renameTable(name, aside);
    this.warn(`the rows that ${name} had before the rename are kept in ${aside}`);
  }

  private async renameColumn(
    table: string,
    from: string,
    to: string,
    fillsGaps: boolean,
  ): Promise<void> {
    const columns = (await this.table(table))?.columns ?? [];
    const [old, early] = [named(columns, from), named(columns, to)];
    if (!old) return;
    await this.dropRules(table);
    if (!early) return this.editor.renameColumn(table, from, to);

    const aside = spareName(to, columns);
    await this.editor.renameColumn(table, to, aside);
    await this.editor.renameColumn(table, from, to);
    await this.editor.changeColumn(table, aside, { ...specOf(early), nullable: true });
    const [name, kept, other] = [sql.id(table), sql.id(to), sql.id(aside)];
    const isCopied = fillsGaps && old.type === early.type && !old.values;
    if (isCopied)
      await sql`update ${name} set ${kept} = ${other} where ${kept} is null`.execute(this.db);
    const differs =
      isCopied && old.type !== "json" ? sql`${other} <> ${kept}` : sql`${other} is not null`;
    if (await hasRow(this.db, sql`${name} where ${differs}`))
      this.warn(`the values that ${table}.${to} had before the rename are kept in ${aside}`);
    else await this.editor.dropColumn(table, aside);
  }

  /** They are named after their table and columns. The update that follows makes them anew. */
  private async dropRules(table: string): Promise<void> {
    for (const key of (await this.table(table))?.foreignKeys.filter(isOurs) ?? [])
      await this.editor.dropForeignKey(table, key.columns);
    for (const index of (await this.table(table))?.indexes.filter(isOurs) ?? [])
      await this.editor.dropIndex(table, index.name);
  }

  private async table(name: string): Promise<LiveTable | undefined> {
    return (await this.ddl.readTables(this.db, name))[0];
  }
}
