import { resolve } from "node:path";
import { Kysely, type LogEvent } from "kysely";
import { Refusal } from "../../model/diagnostics.js";
import { schemaOf } from "../../model/schema.js";
import type { Model } from "../../model/types.js";
import type { Settings } from "../config.js";
import type { Database } from "./dialect.js";
import { sqliteDialect } from "./sqlite/dialect.js";
import { kyselyDialect, openSqlite } from "./sqlite/open.js";
import { dropTables, updateSchema } from "./sqlite/update-schema.js";

/** Opens the environment's database, and prepares its schema as `dbCreate` says. */
export async function openDatabase(settings: Settings, model: Model): Promise<Database> {
  const { url, dbCreate } = settings.dataSource;
  const path = /^sqlite:(?:\/\/)?(.+)$/.exec(url)?.[1];
  if (!path) {
    const hint = "Write sqlite:data/development.db, or sqlite::memory:.";
    throw new Refusal(`the database URL must start with "sqlite:"`, hint);
  }
  const sqlite = await openSqlite(path === ":memory:" ? path : resolve(settings.root, path));
  const tables = schemaOf(model);
  try {
    if (dbCreate === "create-drop") dropTables(sqlite, tables);
    if (dbCreate !== "none")
      updateSchema(sqlite, tables, (message) => console.warn(`warning: ${message}`));
  } catch (error) {
    sqlite.close();
    throw error;
  }
  const log = ({ query }: LogEvent): void => console.log(`sql: ${query.sql.replace(/\s+/g, " ")}`);
  const kysely = new Kysely({
    dialect: kyselyDialect(sqlite),
    log: settings.logging.sql ? log : undefined,
  });
  return { kysely, dialect: sqliteDialect };
}
