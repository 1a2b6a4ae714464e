import { isFilled } from "../../model/build-schema.js";
import { messageOf, UserError } from "../../model/diagnostics.js";
import { HISTORY_TABLE } from "../../model/history.js";
import { named } from "../../model/live-schema.js";
import type { Rename, Table } from "../../model/schema.js";
import { run } from "../database/ddl.js";
import type { Database } from "../database/dialect.js";
import { log } from "../support/log.js";
import type { Settings } from "../support/settings.js";
import { claimFormat } from "./format.js";
import { Migrator, type Migration } from "./migrator.js";
import { RenameFollower } from "./renames.js";
import { SchemaUpdate } from "./update.js";
import { explainFailure, faultsIn } from "./validate.js";

const MAX_FAULTS_SHOWN = 20;

/** A column that the database fills may well refuse null. */
function allowingRequiredFills(table: Table): Table {
  const columns = table.columns.map((each) =>
    isFilled(each) ? { ...each, nullable: false } : each,
  );
  return { ...table, columns };
}

/** A database that was made elsewhere lacks it, and every save of an auditable class would fail. */
async function requireHistoryTable({ kysely, ddl }: Database, tables: Table[]): Promise<void> {
  const table = named(tables, HISTORY_TABLE);
  if (!table || (await ddl.readTables(kysely, table.name)).length > 0) return;
  throw new UserError(
    `an auditable class needs the table ${table.name}, and dbCreate "none" makes no table`,
    `Create it:\n${ddl.creation([table]).join(";\n")};`,
  );
}

/** Brings the schema to what the classes need, as far as `dbCreate` allows. */
export async function prepareSchema(
  database: Database,
  dbCreate: Settings["dataSource"]["dbCreate"],
  tables: Table[],
  {
    migrations,
    renames = {},
  }: { migrations: Record<string, Migration>; renames?: Record<string, Rename> },
): Promise<void> {
  const { kysely, ddl } = database;
  if (dbCreate === "none") return requireHistoryTable(database, tables);
  if (dbCreate === "migrate")
    await new Migrator(database, migrations)
      .up((name) => log.info(`Applied the migration ${name}`))
      .catch((error: unknown) => explainFailure(error, database, tables));
  if (dbCreate === "migrate" || dbCreate === "validate") {
    const faults = await faultsIn(database, tables.map(allowingRequiredFills));
    if (faults.length === 0) return;
    const advice =
      dbCreate === "migrate"
        ? "The classes are ahead of the migrations: sangreal create-migration"
        : "Run: sangreal migrate";
    throw new UserError(
      "the database does not suit the domain classes",
      [...faults.slice(0, MAX_FAULTS_SHOWN), advice].join("\n"),
    );
  }
  try {
    await ddl.atomically(kysely, async (db) => {
      const isNew = await claimFormat(db, ddl);
      const isForeign =
        isNew &&
        dbCreate === "update" &&
        (await ddl.readTables(db)).some(({ name }) => named(tables, name));
      if (isForeign)
        log.warn(
          'dbCreate is "update", so these tables are fitted to the classes. DB_CREATE=none leaves a schema alone',
        );
      if (dbCreate === "update") {
        const warn = (message: string): void => log.warn(message);
        const migrated = await new Migrator(database, migrations).applied(db);
        await new RenameFollower(db, ddl, warn).follow(renames, migrated);
        return new SchemaUpdate(db, ddl, warn).apply(tables);
      }
      await ddl.dropTables(
        db,
        tables.map(({ name }) => name),
      );
      await run(db, ...ddl.creation(tables));
    });
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(
      `the schema cannot be updated: ${messageOf(error)}`,
      "No value was lost. Undo the change to the class, or write a migration.",
    );
  }
}
