import { sql } from "kysely";
import { currentDatabase, dialect, execute, withTransaction } from "../../database/connection.js";
import { escapeLike, type Sql } from "../../database/dialect.js";
import { SchemaEditor } from "../../schema/editor.js";
import { claimFormat } from "../../schema/format.js";
import type { Store } from "./store.js";

export const STORE_TABLE = "sangreal_store";
const TABLE = sql.id(STORE_TABLE);
const SWEEP_INTERVAL = 60_000;

const COLUMNS = {
  name: { type: "varchar", length: 255 },
  content: { type: "text" },
  total: { type: "bigint" },
  expires: { type: "bigint" },
} as const;

/** In the app's own database, in a table that is made when it is first needed. */
export class DatabaseStore implements Store {
  isReady = false;
  private nextSweep = 0;

  /** Not inside a transaction: some databases would commit it. */
  async prepare(): Promise<void> {
    if (await this.exists()) return;
    const { kysely, ddl } = currentDatabase();
    await ddl.exclusively(kysely, () =>
      ddl.atomically(kysely, async (db) => {
        if ((await ddl.readTables(db, STORE_TABLE)).length > 0) return;
        await claimFormat(db, ddl);
        const editor = new SchemaEditor(db, ddl);
        await editor.createTable(STORE_TABLE, COLUMNS, ["name"]);
        await editor.addIndex(STORE_TABLE, ["expires"]);
      }),
    );
    this.isReady = true;
  }

  async get(key: string): Promise<string | undefined> {
    if (!(await this.exists())) return undefined;
    const { rows } = await execute(
      sql`select content from ${TABLE} where name = ${key} and expires > ${Date.now()}`,
    );
    const content = rows[0]?.content;
    return content == null ? undefined : String(content);
  }

  /** The keys that start with a prefix, with their values. */
  async entries(prefix: string): Promise<[string, string][]> {
    const matching = dialect().like(sql`name`, `${escapeLike(prefix)}%`);
    const { rows } = await execute(
      sql`select name, content from ${TABLE} where ${matching} and expires > ${Date.now()}`,
    );
    return rows.map(({ name, content }) => [String(name), String(content)]);
  }

  set(key: string, value: string, lifetime: number): Promise<void> {
    const expires = Date.now() + lifetime;
    return this.upsert(
      sql`${key}, ${value}, 0, ${expires}`,
      sql`content = ${value}, expires = ${expires}`,
    );
  }

  async replace(key: string, value: string, lifetime: number): Promise<void> {
    await execute(
      sql`update ${TABLE} set content = ${value}, expires = ${Date.now() + lifetime} where name = ${key}`,
    );
  }

  async delete(key: string): Promise<void> {
    await this.take(key);
  }

  /** Deletes a key. Of several callers at once, only one is told that it was there. */
  async take(key: string): Promise<boolean> {
    const { numAffectedRows } = await execute(sql`delete from ${TABLE} where name = ${key}`);
    return Boolean(numAffectedRows);
  }

  async add(key: string, amount: number, lifetime: number): Promise<number> {
    await this.prepare();
    const now = Date.now();
    const isLive = sql`${TABLE}.expires > ${now}`;
    const changes: Sql = sql`total = case when ${isLive} then ${TABLE}.total else 0 end + ${amount},
      expires = case when ${isLive} then ${TABLE}.expires else ${now + lifetime} end`;
    // The row stays locked until it has been read, so each caller sees a total of its own.
    return withTransaction(async () => {
      await this.upsert(sql`${key}, '', ${amount}, ${now + lifetime}`, changes);
      const { rows } = await execute(sql`select total from ${TABLE} where name = ${key}`);
      return Number(rows[0]?.total);
    });
  }

  private async exists(): Promise<boolean> {
    const { kysely, ddl } = currentDatabase();
    return (this.isReady ||= (await ddl.readTables(kysely, STORE_TABLE)).length > 0);
  }

  private async upsert(values: Sql, changes: Sql): Promise<void> {
    await this.prepare();
    if (Date.now() > this.nextSweep) {
      this.nextSweep = Date.now() + SWEEP_INTERVAL;
      await execute(sql`delete from ${TABLE} where expires < ${Date.now()}`);
    }
    await execute(
      sql`insert into ${TABLE} (name, content, total, expires) values (${values}) ${sql.raw(dialect().onConflict("name"))} ${changes}`,
    );
  }
}
