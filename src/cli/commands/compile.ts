import { existsSync } from "node:fs";
import { join } from "node:path";
import { ASSET_SOURCES } from "../../launcher/asset-paths.js";
import { writeCache, writeCached, writeTypes } from "../../launcher/cache.js";
import { runTool } from "../../launcher/tools.js";
import { listSources } from "../../readers/files.js";
import { readText } from "../../readers/text.js";
import { readModel } from "../../readers/typescript/domain.js";
import { Renderer } from "../../render/renderer.js";
import { CACHE_FOLDER, findAppRoot } from "../../workspace/app.js";
import { BUILT_IN, catalogOf, openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";

/** The compiler's settings for the browser's code: the app's own, or else ours. */
function assetsProject(root: string): string {
  const own = `${ASSET_SOURCES}/tsconfig.json`;
  if (existsSync(join(root, own))) return own;
  const ours = `${CACHE_FOLDER}/tsconfig.assets.json`;
  writeCached(root, ours, readText(BUILT_IN.folder, "cache/tsconfig.assets.json.hbs"));
  return ours;
}

async function writeTypesOnly(): Promise<void> {
  // A Docker build installs the packages before it copies the app.
  if (!findAppRoot()) return;
  const app = openApp();
  writeTypes(app, await Renderer.open(catalogOf(app)), readModel(app.root));
}

export const run: Action<{ typesOnly?: boolean }> = async ({ options }) => {
  if (options.typesOnly) return writeTypesOnly();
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
