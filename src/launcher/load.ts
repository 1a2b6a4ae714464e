import type { AppDefinition } from "../runtime/application.js";
import type { App } from "../workspace/settings.js";
import { importFromApp } from "./bundle.js";
import { APPLICATION_MODULE, writeCache } from "./cache.js";
import { requireInstalled } from "./tools.js";

/** The whole app, loaded into this process. */
export async function loadDefinition(app: App): Promise<AppDefinition> {
  requireInstalled(app.root, "sangreal");
  await writeCache(app);
  return (await importFromApp<{ definition: AppDefinition }>(app.root, APPLICATION_MODULE))
    .definition;
}
