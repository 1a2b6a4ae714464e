import { join } from "node:path";
import { relativeImport } from "../render/imports.js";
import { Renderer } from "../render/renderer.js";
import type { AppDefinition } from "../runtime/application.js";
import { withApplication } from "../runtime/commands/with-application.js";
import { CACHE_FOLDER } from "../workspace/app.js";
import { catalogOf, type App } from "../workspace/settings.js";
import { importFromApp } from "./bundle.js";
import { writeCache } from "./cache.js";
import { guardTestDatabase } from "./test-database.js";
import { requireInstalled } from "./tools.js";

export interface LoadedApp {
  definition: AppDefinition;
  /** Each runs one of the files that were asked for, and gives its exports. */
  modules: (() => Promise<Record<string, unknown>>)[];
}

/** The whole app, loaded into this process. `files` are loaded with it, so that they share its classes. */
export async function loadApp(app: App, files: string[] = []): Promise<LoadedApp> {
  requireInstalled(app.root, "sangreal");
  await writeCache(app);
  const path = `${CACHE_FOLDER}/entry.ts`;
  const data = { paths: files.map((file) => relativeImport(path, file)) };
  const contents = (await Renderer.open(catalogOf(app))).draft({
    path,
    template: "cache/entry.ts",
    data,
  });
  return importFromApp<LoadedApp>(app.root, {
    contents,
    resolveDir: join(app.root, CACHE_FOLDER),
    loader: "ts",
  });
}

/** Runs `work` with the app started, and closes its database afterwards. */
export async function withRunningApp(
  app: App,
  environment: string,
  files: string[],
  work: (loaded: LoadedApp) => Promise<void>,
): Promise<void> {
  const loaded = await loadApp(app, files);
  if (environment === "test") await guardTestDatabase(loaded.definition.config, app.root);
  await withApplication(loaded.definition, environment, app.root, () => work(loaded));
}
