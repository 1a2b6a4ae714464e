import { codeOf } from "../model/diagnostics.js";
import { execute } from "./program.js";

// As in `sangreal describe | head`: the reader has had enough, and the work goes on.
process.stdout.on("error", (error) => {
  if (codeOf(error) !== "EPIPE") throw error;
});

process.exitCode = await execute(process.argv.slice(2));
