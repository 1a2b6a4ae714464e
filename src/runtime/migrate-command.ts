import { schemaOf } from "../model/build-schema.js";
import { Refusal } from "../model/diagnostics.js";
import type { AppDefinition } from "./application.js";
import { resolveSettings } from "./config.js";
import { connect } from "./data/open.js";
import { Migrator } from "./schema/migrator.js";
import { schemaFaults } from "./schema/validate.js";

export interface MigrateOptions {
  status?: boolean;
  rollback?: boolean;
  fake?: boolean;
  dryRun?: boolean;
}

const report = (verb: string, name: string): void => console.log(`${verb.padStart(10)}  ${name}`);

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
  const suitsClasses = async (): Promise<boolean> =>
    schemaFaults(schemaOf(definition.model), await ddl.readTables(kysely)).length === 0;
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
      const name = await ddl.exclusively(kysely, () => migrator.down(options.fake));
      if (name) report("undone", name);
      else console.log("No migration is applied.");
    } else if (all.every(({ appliedAt }) => appliedAt)) console.log("The database is up to date.");
    else {
      await ddl
        .exclusively(kysely, () =>
          migrator.up((name) => report(options.fake ? "recorded" : "applied", name), options.fake),
        )
        .catch(async (error: unknown) => {
          if (
            !(error instanceof Refusal) ||
            !/already exists|duplicate column/i.test(error.message) ||
            !(await suitsClasses())
          )
            throw error;
          const message =
            'this database already suits the classes, as one kept by dbCreate "update" does';
          throw new Refusal([
            ...error.diagnostics,
            { message, hint: "To record the migrations without running them: migrate --fake" },
          ]);
        });
    }
  } finally {
    await kysely.destroy();
  }
}
