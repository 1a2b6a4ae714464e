import { isSameSchema } from "../../generators/migration/index.js";
import { loadApp } from "../../launcher/load.js";
import { writePackage } from "../../launcher/package.js";
import { run as runProgram } from "../../launcher/tools.js";
import { schemaOf } from "../../model/build-schema.js";
import { UserError } from "../../model/diagnostics.js";
import type { Table } from "../../model/schema.js";
import { hasMailers } from "../../readers/typescript/jobs.js";
import { resolveSettings } from "../../runtime/support/settings.js";
import { soundHistory } from "../../workspace/migrations.js";
import type { Action } from "../command.js";
import { reportChanges, reportNext, warn } from "../reporter.js";
import { changingApp } from "../writing.js";

/** An app works without the indexes that only make it faster. */
const essentials = (tables: Table[]): Table[] =>
  tables.map((table) => ({ ...table, indexes: table.indexes.filter(({ unique }) => unique) }));

export const run: Action<{ port?: string; host?: string }> = async ({
  name,
  options,
  environment = "production",
}) => {
  const root = await changingApp(async (app) => {
    const { config, model } = (await loadApp(app)).definition;
    // With `none`, the schema is someone else's business, as it is for an imported database.
    const { dbCreate } = resolveSettings(config, environment, app.root).dataSource;
    const migrated = dbCreate === "none" ? [] : soundHistory(app.root).tables();
    const needsMigrations = dbCreate === "migrate" || migrated.length > 0;
    const wanted = schemaOf(model);
    if (needsMigrations && !isSameSchema(essentials(migrated), essentials(wanted))) {
      throw new UserError(
        migrated.length > 0
          ? "the classes are ahead of the migrations"
          : "the packaged app makes its tables by migrations, and there are none yet",
        "Run: sangreal create-migration",
      );
    }
    if (needsMigrations && !isSameSchema(migrated, wanted))
      warn(
        "the migrations lack some indexes, so lists may be slow. Run: sangreal create-migration",
      );
    (await writePackage(app)).forEach(warn);
    return app.root;
  });
  reportChanges([{ verb: "create", path: "dist/server.js" }]);
  if (name !== "run-war") {
    const forMail = hasMailers(root) ? " APP_URL=… MAIL_URL=…" : "";
    return reportNext(`APP_SECRET=…${forMail} node dist/server.js`);
  }

  const { port = process.env.PORT, host = process.env.HOST } = options;
  // Ctrl-C reaches the server too, and this process waits while it finishes.
  process.on("SIGINT", () => undefined);
  const env = { ...process.env, APP_ENV: environment, PORT: port, HOST: host };
  return Math.min(await runProgram(process.execPath, ["dist/server.js"], { cwd: root, env }), 1);
};
