import { join } from "node:path";
import type { Manifest } from "../../package-info.js";
import { listFiles } from "../../readers/files.js";
import { readJson } from "../../readers/text.js";
import { installedPackage } from "../../workspace/app.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { generatorsIn } from "../own-generators.js";
import { reportTable } from "../reporter.js";

export const run: Action = async ({ catalog }) => {
  const { root, settings } = openApp();
  const rows = settings.plugins.map((name) => {
    const folder = installedPackage(root, name);
    if (!folder) return [name, "not installed", "", ""];
    const { version } = readJson(folder, "package.json") as Manifest;
    const templates = listFiles(join(folder, "templates")).filter((file) => file.endsWith(".hbs"));
    return [
      name,
      version ?? "",
      String(templates.length),
      generatorsIn(catalog, folder)
        .map((each) => each.name)
        .join(", "),
    ];
  });
  if (rows.length > 0) reportTable([["Plugin", "Version", "Templates", "Generators"], ...rows]);
  else console.log("No plugins. Add one: sangreal install-plugin PACKAGE");
};
