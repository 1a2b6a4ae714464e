import { sql, type Kysely, type KyselyPlugin } from "kysely";
import { messageOf, UserError } from "../../model/diagnostics.js";
import { repeatedSteps, stepName, type Repeat } from "../../model/schema.js";
import type { Database } from "../database/dialect.js";
import type { Db, Ddl } from "../database/ddl.js";
import { hasRow, SchemaEditor } from "./editor.js";
import { claimFormat } from "./format.js";
import { tablesEmptiedBy } from "./rehearsal.js";

const TABLE = "sangreal_migration";

/** The exports of a file in `migrations/`. */
export interface Migration {
  up(db: Db): Promise<void>;
  down?(db: Db): Promise<void>;
  /** In one that joins two lines. */
  repeats?: Repeat[];
}

export interface MigrationStatus {
  name: string;
  appliedAt?: string;
  /** Applied, but not among the app's files. */
  isUnknown: boolean;
}

const running = new WeakMap<object, SchemaEditor>();

/**
 * Inside a migration: changes of schema that work on SQLite, PostgreSQL and MySQL alike.
 *
 * @example
 * await schemaOf(db).renameColumn("race", "title", "name");
 */
export function schemaOf<Tables>(db: Kysely<Tables>): SchemaEditor {
  const editor = running.get(db);
  if (!editor) throw new Error("schemaOf takes the db that up or down was given.");
  return editor;
}

/** The editor, with some steps made to do nothing. */
function without(steps: string[], editor: SchemaEditor): SchemaEditor {
  if (steps.length === 0) return editor;
  return new Proxy(editor, {
    get:
      (target, method) =>
      async (...args: unknown[]) => {
        if (!steps.includes(stepName(String(method), args)))
          await Reflect.apply(Reflect.get(target, method), target, args);
      },
  });
}

/** Notes each statement that changes something: the last as it starts, and all as they finish. */
function recorder(db: Db, ddl: Ddl, log: { done: string[]; current?: string }): KyselyPlugin {
  return {
    transformQuery({ node, queryId }) {
      const statement = db
        .getExecutor()
        .compileQuery(node, queryId)
        .sql.trim()
        .replace(/\s+/g, " ");
      if (!/^set /i.test(statement)) log.current = ddl.isQuery(statement) ? undefined : statement;
      else log.current ??= "";
      return node;
    },
    async transformResult({ result }) {
      if (log.current && log.done.at(-1) !== log.current) log.done.push(log.current);
      log.current = undefined;
      return result;
    },
  };
}

/** Applies and undoes migrations. Whoever changes the schema holds the database's lock. */
export class Migrator {
  constructor(
    private readonly database: Database,
    private readonly migrations: Record<string, Migration>,
  ) {}

  async status(db = this.database.kysely): Promise<MigrationStatus[]> {
    const hasTable = (await this.database.ddl.readTables(db, TABLE)).length > 0;
    const { rows } = hasTable
      ? await sql<{ name: string; applied_at: string }>`select * from ${sql.id(TABLE)}`.execute(db)
      : { rows: [] };
    const applied = new Map(rows.map((row) => [row.name, row.applied_at]));
    const names = [...new Set([...Object.keys(this.migrations), ...applied.keys()])].sort();
    return names.map((name) => ({
      name,
      appliedAt: applied.get(name),
      isUnknown: !this.migrations[name],
    }));
  }

  async applied(db: Db): Promise<string[]> {
    return (await this.status(db)).filter(({ appliedAt }) => appliedAt).map(({ name }) => name);
  }

  /** With `onlyRecord`, the migrations are marked as applied without being run. */
  async up(onApplied: (name: string) => void, onlyRecord = false): Promise<void> {
    for (const { name } of (await this.status()).filter(({ appliedAt }) => !appliedAt)) {
      if (await this.step(name, "up", onlyRecord)) onApplied(name);
    }
  }

  /** Undoes the latest, and gives its name. */
  async down(onlyRecord = false, allowsDataLoss = false): Promise<string | undefined> {
    const latest = (await this.status()).findLast(({ appliedAt }) => appliedAt);
    if (latest && !onlyRecord && !this.migrations[latest.name]?.down) {
      throw new UserError(
        `migrations/${latest.name}.ts ${latest.isUnknown ? "is missing" : "has no down"}, so it cannot be undone`,
      );
    }
    if (latest && !onlyRecord && !allowsDataLoss) await this.refuseLoss(latest.name);
    if (latest) await this.step(latest.name, "down", onlyRecord);
    return latest?.name;
  }

  private async repeatedIn(name: string, db: Db): Promise<string[]> {
    const repeats = Object.values(this.migrations).flatMap((each) => each.repeats ?? []);
    return repeatedSteps(repeats, name, await this.applied(db));
  }

  private async refuseLoss(name: string): Promise<void> {
    const { kysely, ddl } = this.database;
    const repeated = await this.repeatedIn(name, kysely);
    const emptied = await tablesEmptiedBy((db, editor) => {
      running.set(db, without(repeated, editor));
      return this.migrations[name]?.down?.(db);
    });
    const filled: string[] = [];
    for (const table of new Set(emptied)) {
      const [live] = await ddl.readTables(kysely, table);
      if (live && (await hasRow(kysely, sql.id(live.name)))) filled.push(live.name);
    }
    if (filled.length > 0)
      throw new UserError(
        `undoing ${name}, the latest that is applied, would drop the rows of ${filled.join(", ")}`,
        "A migration that failed is not applied, and needs no rollback. See: migrate --status\nTo accept the loss: --allow-data-loss",
      );
  }

  private async step(
    name: string,
    direction: "up" | "down",
    onlyRecord: boolean,
  ): Promise<boolean> {
    const { kysely, ddl } = this.database;
    const log: { done: string[]; current?: string } = { done: [] };
    let isNeeded = false;
    try {
      await ddl.atomically(kysely, async (db) => {
        await this.prepare(db);
        // On SQLite the lock is this transaction, so another process may just have done it.
        isNeeded = (await this.status(db)).some(
          (each) => each.name === name && !each.appliedAt === (direction === "up"),
        );
        if (!isNeeded) return;
        const watched = db.withPlugin(recorder(db, ddl, log));
        running.set(
          watched,
          without(await this.repeatedIn(name, db), new SchemaEditor(watched, ddl)),
        );
        if (!onlyRecord) await this.migrations[name]?.[direction]?.(watched);
        const table = sql.id(TABLE);
        const note =
          direction === "up"
            ? sql`insert into ${table} values (${name}, ${new Date()})`
            : sql`delete from ${table} where name = ${name}`;
        await note.execute(db);
      });
      return isNeeded;
    } catch (error) {
      if (!isNeeded) throw error;
      const line = new RegExp(`${name}\\.ts:(\\d+)`).exec((error as Error).stack ?? "")?.[1];
      const location = { file: `migrations/${name}.ts`, line: line ? Number(line) : undefined };
      const statement = (error as { sql?: string }).sql ?? log.current;
      const hint = [
        statement && `It stopped at: ${statement.slice(0, 300)}`,
        outcome(ddl, log.done, direction === "up" ? "migrate" : "migrate --rollback"),
      ]
        .filter(Boolean)
        .join("\n");
      throw new UserError([
        { location, message: `${direction} failed: ${messageOf(error)}`, hint },
      ]);
    }
  }

  private async prepare(db: Db): Promise<void> {
    const { ddl } = this.database;
    await claimFormat(db, ddl);
    if ((await ddl.readTables(db, TABLE)).length > 0) return;
    const columns = {
      name: { type: "varchar", length: 255 },
      applied_at: { type: "instant" },
    } as const;
    await new SchemaEditor(db, ddl).createTable(TABLE, columns, ["name"]);
  }
}

function outcome(ddl: Ddl, done: string[], command: string): string {
  if (ddl.isTransactional || done.length === 0)
    return "The database is as it was before this migration.";
  return [
    "This database cannot roll back a change of schema. These statements had run:",
    ...done.map((statement) => `  ${statement}`),
    `Undo them and run ${command} again, or finish the rest by hand and run ${command} --fake.`,
  ].join("\n");
}
