import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { createTar } from "nanotar";
import { MANIFEST, PACKAGE_ROOT } from "../package-info.js";
import { listFiles } from "../readers/files.js";
import { hashOf } from "./transaction.js";

const FOLDERS = ["bin", "dist", "templates"];
const UNEXPORTED_TYPES = /^dist\/(cli|readers|render|workspace|generators\/\w+)\/.*\.d\.ts$/;
const ATTRIBUTES = { mtime: Date.UTC(2000, 0), user: "", group: "", uid: 0, gid: 0 };

/**
 * The running copy of Sangreal as an npm package. Its name holds a hash of its content, because
 * npm would take another build with the same name from its cache.
 */
export function packSelf(): { path: string; content: Uint8Array } {
  // It is already built, so it needs nothing that is there for installs from git.
  const manifest = JSON.stringify(
    { ...MANIFEST, scripts: undefined, bundleDependencies: undefined },
    null,
    2,
  );
  const paths = FOLDERS.flatMap((folder) =>
    listFiles(join(PACKAGE_ROOT, folder)).map((file) => `${folder}/${file}`),
  ).filter((path) => !UNEXPORTED_TYPES.test(path));
  const tar = createTar([
    { name: "package/package.json", data: manifest, attrs: { ...ATTRIBUTES, mode: "644" } },
    ...["LICENSE", ...paths].map((path) => ({
      name: `package/${path}`,
      data: readFileSync(join(PACKAGE_ROOT, path)),
      attrs: { ...ATTRIBUTES, mode: path.startsWith("bin/") ? "755" : "644" },
    })),
  ]);
  return {
    path: `vendor/sangreal-${MANIFEST.version}-${hashOf(tar).slice(0, 8)}.tgz`,
    content: gzipSync(tar, { level: 2 }),
  };
}
