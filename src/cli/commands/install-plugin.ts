import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { npm } from "../../launcher/tools.js";
import { UserError } from "../../model/diagnostics.js";
import type { Manifest } from "../../package-info.js";
import { readJson } from "../../readers/text.js";
import { installedPackage } from "../../workspace/app.js";
import { settingsFile } from "../../workspace/settings.js";
import type { Action, WriteOptions } from "../command.js";
import { generatorsIn } from "../own-generators.js";
import { required } from "../prompts.js";
import { reportNext, shellWord } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

function dependenciesOf(root: string): Record<string, string> {
  const { dependencies, devDependencies } = readJson(root, "package.json") as Manifest;
  return { ...dependencies, ...devDependencies };
}

/** A path or a URL says nothing of the package's name, so that is found from what npm recorded. */
function nameInstalled(
  root: string,
  specifier: string,
  before: Record<string, string>,
): string | undefined {
  const after = Object.entries(dependenciesOf(root));
  const changed = after.find(([name, version]) => before[name] !== version);
  const same = after.find(([name, version]) =>
    [name, version, resolve(root, version.replace(/^file:/, ""))].includes(
      specifier.replace(/(?<=.)@[^/]*$/, ""),
    ),
  );
  return (changed ?? same)?.[0];
}

export const run: Action<WriteOptions> = ({ catalog, args, options }) =>
  changingApp(async ({ root, settings }, tools) => {
    const typed = await required(args[0], "the package", "install-plugin ../house-style");
    const specifier = existsSync(typed) ? resolve(typed) : typed;
    if (/^sangreal(@|$)/.test(specifier))
      throw new UserError("sangreal is not a plugin", "To change its version: sangreal upgrade");
    if (options.dryRun)
      return console.log(
        `Would run: npm install --save-dev ${shellWord(specifier)}\nDry run: nothing was written.`,
      );

    const before = dependenciesOf(root);
    if ((await npm(root, ["install", "--save-dev", specifier])) !== 0)
      throw new UserError(`npm could not install ${typed}`);
    const name = nameInstalled(root, specifier, before) ?? typed;
    const folder = installedPackage(root, name);
    const generators = folder ? generatorsIn(catalog, folder) : [];
    if (generators.length === 0 && !(folder && existsSync(join(folder, "templates")))) {
      if (!Object.hasOwn(before, name)) await npm(root, ["uninstall", name]);
      throw new UserError(`${name} is not a plugin: it has neither templates/ nor generators/`);
    }
    const plugins = [...new Set([...settings.plugins, name])];
    await applyPlan(tools, { files: [settingsFile({ ...settings, plugins })] }, options);
    reportNext(...generators.map((each) => `sangreal ${each.name}`), "sangreal generate-all '*'");
  });
