import { existsSync, lstatSync, realpathSync } from "node:fs";
import { isAbsolute, join, posix, relative, sep } from "node:path";

function isPlain(path: string): boolean {
  return path
    .split("/")
    .every((part) => !/^(\.{0,2}|\.git|node_modules)$|[\\:*?"<>|\p{Cc}]/iu.test(part));
}

/** Whether a path stays inside the app, wherever the links on its way lead. `folders` remembers the answers for folders. */
export function isInsideApp(
  root: string,
  path: string,
  folders = new Map<string, boolean>(),
): boolean {
  if (!isPlain(path)) return false;
  const file = join(root, path);
  if (isLink(file)) {
    // A link that leads nowhere would be followed by a write.
    if (!existsSync(file)) return false;
    const way = relative(realpathSync.native(root), realpathSync.native(file));
    return way.split(sep)[0] !== ".." && !isAbsolute(way);
  }
  const folder = posix.dirname(path);
  if (!folders.has(folder))
    folders.set(folder, folder === "." || isInsideApp(root, folder, folders));
  return folders.get(folder) as boolean;
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    return false;
  }
}
