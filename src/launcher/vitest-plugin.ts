import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Plugin } from "vitest/config";
import { decodeText } from "../readers/text.js";
import { loadEnvFiles } from "../runtime/commands/env-files.js";
import { resolveSettings, type Config } from "../runtime/support/settings.js";
import { findAppRoot } from "../workspace/app.js";
import { openApp } from "../workspace/settings.js";
import { importFromApp } from "./bundle.js";
import { TEST_SETUP, writeCache } from "./cache.js";
import { guardTestDatabase } from "./test-database.js";

/** Lets Vitest run an app's tests: each starts with the application running and its database empty. */
export function sangreal(): Plugin {
  let root: string | undefined;
  return {
    name: "sangreal",
    enforce: "pre",
    async config(config) {
      const app = openApp(findAppRoot(resolve(config.root ?? ".")));
      ({ root } = app);
      await loadEnvFiles(root, "test");
      await writeCache(app);
      const { default: settings } = await importFromApp<{ default: Config }>(
        root,
        "config/application.ts",
      );
      await guardTestDatabase(settings, root);
      const isShared = !resolveSettings(settings, "test", root).dataSource.url.endsWith(":memory:");
      return {
        oxc: { jsx: { runtime: "automatic", importSource: "hono/jsx" } },
        test: {
          include: config.test?.include ? [] : ["test/**/*.test.{ts,tsx}"],
          setupFiles: [join(root, TEST_SETUP)],
          // The application starts once for each worker, not once for each file.
          isolate: config.test?.isolate ?? false,
          // Workers would empty each other's tables.
          ...(isShared && { fileParallelism: false }),
          testTimeout: config.test?.testTimeout ?? 30_000,
          hookTimeout: config.test?.hookTimeout ?? 120_000,
          server: { deps: { external: [new RegExp(escaped(join(import.meta.dirname, "..")))] } },
        },
      };
    },
    load(id) {
      // Vite reads only UTF-8.
      if (!/^[^\0]*\.tsx?$/.test(id) || id.includes("/node_modules/")) return undefined;
      return decodeText(readFileSync(id)).text;
    },
    async watchChange(id) {
      // A class that is halfway through an edit fails its tests in the usual way.
      if (!id.includes("/.sangreal/")) await writeCache(openApp(root)).catch(() => undefined);
    },
  };
}

function escaped(path: string): string {
  return path.replaceAll("\\", "/").replace(/[^\w/]/g, "\\$&");
}
