import { sql } from "kysely";
import { UserError } from "../../model/diagnostics.js";
import type { Db, Ddl } from "../database/ddl.js";
import { SchemaEditor } from "./editor.js";

/** How values are laid out in columns, and how applied migrations are recorded. */
const FORMAT_VERSION = 1;
const TABLE = "sangreal_format";

/** Marks a database whose schema is about to be managed from here, and refuses one of a later format. Says whether the mark is new. */
export async function claimFormat(db: Db, ddl: Ddl): Promise<boolean> {
  const isNew = (await ddl.readTables(db, TABLE)).length === 0;
  if (isNew) {
    await new SchemaEditor(db, ddl).createTable(TABLE, { version: { type: "integer" } }, [
      "version",
    ]);
    await sql`insert into ${sql.id(TABLE)} values (${FORMAT_VERSION})`.execute(db);
  }
  const { rows } = await sql<{
    version: number;
  }>`select max(version) as version from ${sql.id(TABLE)}`.execute(db);
  const version = Number(rows[0]?.version);
  if (version > FORMAT_VERSION) {
    throw new UserError(
      `the database has format ${version}, and this Sangreal knows only ${FORMAT_VERSION}`,
      "Use a newer Sangreal.",
    );
  }
  return isNew;
}

/** Whether Sangreal has managed this database's schema, rather than only read it. */
export function isClaimed(tables: { name: string }[]): boolean {
  return tables.some(({ name }) => name === TABLE);
}
