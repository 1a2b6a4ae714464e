import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

export const STATE_FOLDER = ".sangreal";
export const SETTINGS_FILE = `${STATE_FOLDER}/settings.json`;

const MAX_FOLDER_DEPTH = 32;

/** The files at any depth in `folder`, sorted, as paths relative to it with forward slashes. */
export function listFiles(folder: string, depth = 0): string[] {
  if (!existsSync(folder) || depth > MAX_FOLDER_DEPTH) return [];
  return readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      const target = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry;
      if (!target?.isDirectory()) return target?.isFile() ? [entry.name] : [];
      if (entry.name === "node_modules" || entry.name === ".git") return [];
      return listFiles(path, depth + 1).map((inner) => `${entry.name}/${inner}`);
    })
    .sort();
}

/** The app's TypeScript under `folder`, leaving out declarations, editors' litter and by default tests. */
export function listSources(root: string, folder: string, { withTests = false } = {}): string[] {
  return listFiles(join(root, folder))
    .filter((file) => /\.tsx?$/.test(file) && !/(^|\/)\.|\.d\.ts$/.test(file))
    .filter((file) => withTests || !/\.(test|spec)\.tsx?$/.test(file))
    .map((file) => `${folder}/${file}`);
}
