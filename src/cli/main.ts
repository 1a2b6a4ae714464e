import { readdirSync } from "node:fs";
import { codeOf, messageOf, UserError } from "../model/diagnostics.js";
import { MANIFEST } from "../package-info.js";
import { findAppRoot } from "../workspace/app.js";

// As in `sangreal describe | head`: the reader has had enough, and the work goes on.
process.stdout.on("error", (error) => {
  if (codeOf(error) !== "EPIPE") throw error;
});

const line = process.argv.slice(2);
// These wait longest for Prettier, so it starts before anything else is loaded.
if (/^(create-app|generate-)/.test(line[0] ?? ""))
  (await import("../render/prettier-thread.js")).startPrettier();

if (line.join() === "--version") console.log(MANIFEST.version);
else process.exitCode = await execute();

async function execute(): Promise<number> {
  try {
    const root = findAppRoot();
    if (root && readdirSync(root).some((name) => name.startsWith(".env")))
      await (await import("./env-files.js")).loadEnvFilesFor(root, line);
  } catch (error) {
    const { reportError } = await import("./reporter.js");
    reportError(error instanceof UserError ? error : new UserError(messageOf(error)));
    return 1;
  }
  return (await import("./program.js")).execute(line);
}
