import { existsSync, lstatSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";

function isPlain(path: string): boolean {
  return path
    .split("/")
    .every((part) => !/^(\.{0,2}|\.git|node_modules)$|[\\:*?"<>|\p{Cc}]/iu.test(part));
}

/** Whether a path stays inside the app, wherever the links on its way lead. */
export function isInsideApp(root: string, path: string): boolean {
  if (!isPlain(path)) return false;
  if (!existsSync(root)) return true;
  let nearest = join(root, path);
  while (!exists(nearest)) nearest = dirname(nearest);
  // A link that leads nowhere would be followed by a write.
  if (!existsSync(nearest)) return false;
  const way = relative(realpathSync.native(root), realpathSync.native(nearest));
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}
