import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { readJson } from "../text.js";

interface PackageEntries {
  exports?: unknown;
  types?: string;
  main?: string;
}

function packageFolder(from: string, name: string): string | undefined {
  const folder = join(from, "node_modules", name);
  if (existsSync(join(folder, "package.json"))) return realpathSync(folder);
  return dirname(from) === from ? undefined : packageFolder(dirname(from), name);
}

/** The files that `exports` gives for a subpath such as `.` or `./sizes`, under any condition. */
function targetsOf(exports: unknown, subpath: string): string[] {
  if (typeof exports === "string") return subpath === "." ? [exports] : [];
  return Object.entries(exports ?? {}).flatMap(([key, value]) => {
    if (!key.startsWith(".")) return targetsOf(value, subpath);
    const [start = "", end] = key.split("*");
    if (end === undefined) return key === subpath ? targetsOf(value, ".") : [];
    if (!subpath.startsWith(start) || !subpath.endsWith(end)) return [];
    const matched = subpath.slice(start.length, subpath.length - end.length);
    return targetsOf(value, ".").map((target) => target.replaceAll("*", matched));
  });
}

/** Where an import from a package may lead, as paths from the app's root. */
export function packageEntries(root: string, importer: string, specifier: string): string[] {
  const [, name = "", inner = ""] = /^((?:@[^/]+\/)?[^/]+)(.*)/.exec(specifier) ?? [];
  const folder = packageFolder(dirname(join(root, importer)), name);
  if (!folder) return [];
  const fromRoot = (path: string): string =>
    relative(realpathSync(root), join(folder, path)).replaceAll("\\", "/");
  const { exports, types, main } = readJson(root, fromRoot("package.json")) as PackageEntries;
  if (exports) return targetsOf(exports, `.${inner}`).map(fromRoot);
  return [inner || (types ?? main ?? "index")].map(fromRoot);
}
