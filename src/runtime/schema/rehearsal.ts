import {
  DummyDriver,
  Kysely,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import type { Db } from "../database/ddl.js";
import type { SchemaEditor } from "./editor.js";

const EMPTYING =
  /\b(?:drop\s+table(?:\s+if\s+exists)?|truncate(?:\s+table)?|delete\s+from(?![^;]*\bwhere\b))\s+((?:[^\s,;]+\s*,\s*)*[^\s,;]+)/gi;

/**
 * The tables that `work` drops or empties. It runs against no database, since MySQL could not
 * take back what came before the drop.
 */
export async function tablesEmptiedBy(
  work: (db: Db, editor: SchemaEditor) => Promise<void> | undefined,
): Promise<string[]> {
  const tables: string[] = [];
  const db = new Kysely<unknown>({
    dialect: {
      createAdapter: () => new SqliteAdapter(),
      createDriver: () => new DummyDriver(),
      createIntrospector: (kysely) => new SqliteIntrospector(kysely),
      createQueryCompiler: () => new SqliteQueryCompiler(),
    },
    log({ query }) {
      for (const [, names = ""] of query.sql.matchAll(EMPTYING))
        tables.push(...names.split(",").map((name) => name.replace(/.*\.|["`\s]/g, "")));
    },
  });
  const editor = new Proxy({} as SchemaEditor, {
    get: (_, method) => async (table: string) => {
      if (method === "dropTable") tables.push(table);
    },
  });
  try {
    await work(db, editor);
  } catch {
    // Code that needs real rows stops here. A real fault shows when it is run in earnest.
  }
  return tables;
}
