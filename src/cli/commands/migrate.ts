import { loadApp } from "../../launcher/load.js";
import { guardTestDatabase } from "../../launcher/test-database.js";
import { migrate, rollbackCount, type MigrateOptions } from "../../runtime/commands/migrate.js";
import { joinedHistory } from "../../workspace/migrations.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";

const IMPLIED: Record<string, MigrateOptions> = {
  "dbm-status": { status: true },
  "dbm-rollback": { rollback: true },
  "dbm-rollback-count": { rollback: true },
  "dbm-changelog-sync": { fake: true },
};

export const run: Action<MigrateOptions> = async ({
  name,
  args: [count],
  options: given,
  environment = "development",
}) => {
  const options = { ...given, ...IMPLIED[name] };
  const steps = rollbackCount(count, options);
  const app = openApp();
  // Looking and undoing are how a clash is got out of.
  if (!options.status && !options.dryRun && !options.rollback) joinedHistory(app.root);
  const { definition } = await loadApp(app);
  if (environment === "test") await guardTestDatabase(definition.config, app.root);
  await migrate(definition, environment, app.root, { ...options, count: steps });
};
