import { schemaOf } from "../../model/build-schema.js";
import { UsageError } from "../../model/diagnostics.js";
import type { AppDefinition } from "../application.js";
import { resolveSettings } from "../support/settings.js";
import { connect } from "../database/open.js";
import { Migrator } from "../schema/migrator.js";
import { explainFailure } from "../schema/validate.js";

export interface MigrateOptions {
  status?: boolean;
  rollback?: boolean;
  /** How many to roll back. */
  count?: number;
  fake?: boolean;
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

/** `migrate`, for the command line and the packaged server alike. */
export async function migrate(
  definition: AppDefinition,
  environment: string,
  root: string,
  options: MigrateOptions,
): Promise<void> {
  const database = await connect(
    resolveSettings(definition.config, environment, root).dataSource.url,
    root,
  );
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
          (await ddl.exclusively(kysely, () => migrator.down(options.fake))) ?? "nothing",
        );
    } else if (all.every(({ appliedAt }) => appliedAt)) console.log("The database is up to date.");
    else {
      await ddl
        .exclusively(kysely, () =>
          migrator.up((name) => report(options.fake ? "recorded" : "applied", name), options.fake),
        )
        .catch((error: unknown) => explainFailure(error, database, schemaOf(definition.model)));
    }
  } finally {
    await kysely.destroy();
  }
}
