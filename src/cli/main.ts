import { codeOf } from "../model/diagnostics.js";
import { MANIFEST } from "../package-info.js";

// As in `sangreal describe | head`: the reader has had enough, and the work goes on.
process.stdout.on("error", (error) => {
  if (codeOf(error) !== "EPIPE") throw error;
});

const line = process.argv.slice(2);
// These wait longest for Prettier, so it starts before anything else is loaded.
if (/^(create-app|generate-)/.test(line[0] ?? ""))
  (await import("../render/prettier-thread.js")).startPrettier();

if (line.join() === "--version") console.log(MANIFEST.version);
else process.exitCode = await (await import("./program.js")).execute(line);
