import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { SETTINGS_FILE, STATE_FOLDER } from "../readers/files.js";

export { SETTINGS_FILE, STATE_FOLDER };
export const CACHE_FOLDER = `${STATE_FOLDER}/cache`;

function findUpwards(folder: string, path: string): string | undefined {
  if (existsSync(join(folder, path))) return folder;
  return dirname(folder) === folder ? undefined : findUpwards(dirname(folder), path);
}

/** The app that `folder` is in, if any. */
export function findAppRoot(folder = process.cwd()): string | undefined {
  return findUpwards(folder, SETTINGS_FILE);
}

/** The real folder of a package that the app has installed. */
export function installedPackage(root: string, name: string): string | undefined {
  const holder = findUpwards(root, `node_modules/${name}/package.json`);
  return holder && realpathSync(join(holder, "node_modules", name));
}
