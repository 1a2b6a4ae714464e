import { UserError } from "../../model/diagnostics.js";
import { indexName, type Table } from "../../model/schema.js";
import { currentDatabase } from "../database/connection.js";
import { run } from "../database/ddl.js";

export const JOB_TABLE = "sangreal_job";

/** How a job is laid out in a row. Each row has its own, and workers leave later formats alone. */
export const FORMAT_VERSION = 1;

const DUE = ["state", "run_at"];

const DEFINITION: Table = {
  name: JOB_TABLE,
  columns: [
    { name: "id", type: "varchar", length: 255 },
    { name: "format", type: "integer" },
    { name: "name", type: "varchar", length: 255 },
    { name: "arguments", type: "text" },
    { name: "actor", type: "text" },
    { name: "state", type: "varchar", length: 16 },
    { name: "attempts", type: "integer" },
    // Milliseconds since 1970: when it is due, when a worker's claim ends, or when it failed.
    { name: "run_at", type: "bigint" },
    { name: "claim", type: "varchar", length: 36, nullable: true },
    { name: "error", type: "text", nullable: true },
  ],
  primaryKey: ["id"],
  foreignKeys: [],
  indexes: [{ name: indexName(JOB_TABLE, DUE, false), columns: DUE, unique: false }],
};

export async function prepareJobTable(mayCreate: boolean): Promise<void> {
  const { kysely, ddl } = currentDatabase();
  if ((await ddl.readTables(kysely, JOB_TABLE)).length > 0) return;
  const statements = ddl.creation([DEFINITION]);
  if (mayCreate) return ddl.atomically(kysely, (db) => run(db, ...statements));
  throw new UserError(
    `jobs and mail need the table ${JOB_TABLE}, and dbCreate "none" makes no table`,
    `Create it:\n${statements.join(";\n")};`,
  );
}
