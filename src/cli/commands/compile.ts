import { writeCache } from "../../launcher/cache.js";
import { runTool } from "../../launcher/tools.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";

export const run: Action = async () => {
  const app = openApp();
  await writeCache(app);
  const code = await runTool(app.root, "typescript", "tsc", []);
  if (code === 0) console.log("No type errors.");
  return Math.min(code, 1);
};
