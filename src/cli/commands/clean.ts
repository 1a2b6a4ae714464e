import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ENTRIES } from "../../launcher/package.js";
import { CACHE_FOLDER } from "../../workspace/app.js";
import type { Action, WriteOptions } from "../command.js";
import { reportChanges } from "../reporter.js";
import { changingApp } from "../writing.js";

export const run: Action<WriteOptions> = ({ options }) =>
  changingApp(async ({ root }) => {
    const made = [
      CACHE_FOLDER,
      "reports/junit.xml",
      "reports/coverage",
      ...PACKAGE_ENTRIES.map((name) => `dist/${name}`),
    ];
    const paths = made.filter((path) => existsSync(join(root, path)));
    for (const path of options.dryRun ? [] : paths) rmSync(join(root, path), { recursive: true });
    reportChanges(paths.map((path) => ({ path, verb: "remove" })));
    if (paths.length === 0) console.log("There is nothing to remove.");
  });
