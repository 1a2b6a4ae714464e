import { schemaOf } from "../../model/build-schema.js";
import { UsageError } from "../../model/diagnostics.js";
import type { AppDefinition } from "../application.js";
import { resolveSettings } from "../support/settings.js";
import { connect } from "../database/open.js";
import { explainTrouble } from "../database/trouble.js";
import type { Database } from "../database/dialect.js";
import { isClaimed } from "../schema/format.js";
import { Migrator, type MigrationStatus } from "../schema/migrator.js";
import { prepareSchema } from "../schema/prepare.js";
import { explainFailure } from "../schema/validate.js";

export interface MigrateOptions {
  status?: boolean;
  rollback?: boolean;
  /** How many to roll back. */
  count?: number;
  fake?: boolean;
  allowDataLoss?: boolean;
  dryRun?: boolean;
}

const report = (verb: string, name: string): void => console.log(`${verb.padStart(10)}  ${name}`);

export function rollbackCount(typed: string | undefined, { rollback }: MigrateOptions): number {
  if (typed === undefined || (rollback && /^[1-9]\d{0,3}$/.test(typed))) return Number(typed ?? 1);
  throw new UsageError(
    `unexpected argument "${typed}"`,
    "A count goes with a rollback: sangreal migrate --rollback 2",
  );
}

/** Whether Sangreal made tables here, and no migration did. */
async function isKeptByUpdate({ kysely, ddl }: Database, all: MigrationStatus[]): Promise<boolean> {
  if (all.some(({ appliedAt }) => appliedAt)) return false;
  const tables = await ddl.readTables(kysely);
  return isClaimed(tables) && tables.some(({ name }) => !name.startsWith("sangreal_"));
}

/** `migrate`, for the command line and the packaged server alike. */
export async function migrate(
  definition: AppDefinition,
  environment: string,
  root: string,
  options: MigrateOptions,
): Promise<void> {
  const { url, dbCreate } = resolveSettings(definition.config, environment, root).dataSource;
  const database = await connect(url, root);
  const { kysely, ddl } = database;
  const migrator = new Migrator(database, definition.migrations);
  try {
    const all = await migrator.status();
    if (all.length === 0)
      return console.log("There are no migrations. Write one: sangreal create-migration");
    if (options.status || options.dryRun) {
      for (const { name, appliedAt, isUnknown } of all) {
        report(
          appliedAt ? "applied" : "pending",
          appliedAt ? `${name}  (${appliedAt}${isUnknown ? "; its file is missing" : ""})` : name,
        );
      }
    } else if (options.rollback) {
      const applied = all.filter(({ appliedAt }) => appliedAt).length;
      if (applied === 0) console.log("No migration is applied.");
      for (let left = Math.min(options.count ?? 1, applied); left > 0; left -= 1)
        report(
          "undone",
          (await ddl.exclusively(kysely, () =>
            migrator.down(options.fake, options.allowDataLoss),
          )) ?? "nothing",
        );
    } else if (all.every(({ appliedAt }) => appliedAt)) console.log("The database is up to date.");
    else if (dbCreate === "update" && !options.fake && (await isKeptByUpdate(database, all))) {
      await ddl.exclusively(kysely, () =>
        prepareSchema(database, dbCreate, schemaOf(definition.model), definition),
      );
      console.log("The database suits the classes.");
      console.error(
        'warning: dbCreate "update" keeps this database, so no migration was run. To record them as applied: migrate --fake',
      );
    } else {
      await ddl
        .exclusively(kysely, () =>
          migrator.up((name) => report(options.fake ? "recorded" : "applied", name), options.fake),
        )
        .catch((error: unknown) => explainFailure(error, database, schemaOf(definition.model)));
    }
  } catch (error) {
    throw explainTrouble(error);
  } finally {
    await kysely.destroy();
  }
}
