import { existsSync } from "node:fs";
import { join } from "node:path";
import { ASSET_SOURCES } from "../../launcher/asset-paths.js";
import { writeCache, writeCached } from "../../launcher/cache.js";
import { runTool } from "../../launcher/tools.js";
import { listSources } from "../../readers/files.js";
import { readText } from "../../readers/text.js";
import { CACHE_FOLDER } from "../../workspace/app.js";
import { BUILT_IN, openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";

/** The compiler's settings for the browser's code: the app's own, or else ours. */
function assetsProject(root: string): string {
  const own = `${ASSET_SOURCES}/tsconfig.json`;
  if (existsSync(join(root, own))) return own;
  const ours = `${CACHE_FOLDER}/tsconfig.assets.json`;
  writeCached(root, ours, readText(BUILT_IN.folder, "cache/tsconfig.assets.json.hbs"));
  return ours;
}

export const run: Action = async () => {
  const app = openApp();
  const { root } = app;
  await writeCache(app);
  const codes = [await runTool(root, "typescript", "tsc", [])];
  if (listSources(root, ASSET_SOURCES).length > 0)
    codes.push(await runTool(root, "typescript", "tsc", ["--project", assetsProject(root)]));
  if (codes.some((code) => code !== 0)) return 1;
  console.log("No type errors.");
  return 0;
};
