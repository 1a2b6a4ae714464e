import { loadApp } from "../../launcher/load.js";
import { guardTestDatabase } from "../../launcher/test-database.js";
import { UsageError } from "../../model/diagnostics.js";
import { migrate, type MigrateOptions } from "../../runtime/commands/migrate.js";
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
  if (count !== undefined && !(options.rollback && /^[1-9]\d{0,3}$/.test(count))) {
    throw new UsageError(
      `unexpected argument "${count}"`,
      "A count goes with a rollback: sangreal migrate --rollback 2",
    );
  }
  const app = openApp();
  const { definition } = await loadApp(app);
  if (environment === "test") await guardTestDatabase(definition.config, app.root);
  await migrate(definition, environment, app.root, { ...options, count: Number(count ?? 1) });
};
