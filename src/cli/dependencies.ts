import type { Plan } from "../generators/plan.js";
import { npm } from "../launcher/tools.js";
import { UserError } from "../model/diagnostics.js";
import { MANIFEST, type Manifest } from "../package-info.js";
import { readJson, readText } from "../readers/text.js";
import { installedPackage } from "../workspace/app.js";

/** Install scripts that a library brings along and works without. */
const NEEDLESS_SCRIPTS: Record<string, string> = { bullmq: "msgpackr-extract" };

function versionOf(name: string): string {
  const version = MANIFEST.devDependencies?.[name];
  if (!version) throw new Error(`Sangreal's package.json has no version for ${name}.`);
  return version;
}

/** Adds optional libraries to the app's package.json. A version that the app has chosen stays. */
export function planDependencies(root: string, names: readonly string[]): Plan {
  const manifest = readJson(root, "package.json") as Manifest;
  const missing = names.filter((name) => !manifest.dependencies?.[name]);
  if (missing.length === 0) return { files: [] };
  const entries = [
    ...Object.entries(manifest.dependencies ?? {}),
    ...missing.map((name) => [name, versionOf(name)] as const),
  ].toSorted(([one], [other]) => one.localeCompare(other, "en"));
  const [indent = "  "] = /^[ \t]+/m.exec(readText(root, "package.json")) ?? [];
  const edited = { ...manifest, dependencies: Object.fromEntries(entries) };
  for (const script of missing.flatMap((name) => NEEDLESS_SCRIPTS[name] ?? []))
    edited.allowScripts = { [script]: false, ...edited.allowScripts };
  const content = `${JSON.stringify(edited, null, indent)}\n`;
  return { files: [{ path: "package.json", content, isEdit: true }] };
}

/** Call it once the plan is written. Gives what is left for the person to run, for `reportNext`. */
export async function installDependencies(
  root: string,
  names: readonly string[],
  { install }: { install: boolean },
): Promise<string[]> {
  if (names.every((name) => installedPackage(root, name))) return [];
  if (!install) return ["npm install"];
  if ((await npm(root, ["install"])) === 0) return [];
  throw new UserError("the files were written, but npm install failed", "Run it again.");
}
