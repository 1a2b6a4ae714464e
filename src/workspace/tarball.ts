import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { MANIFEST, PACKAGE_ROOT } from "../package-info.js";
import { listFiles } from "../readers/files.js";

/** Where the build leaves the tarball, at the path that it has in an app. */
export const PACKED_FOLDER = join(PACKAGE_ROOT, "dist");

const FOLDERS = ["bin", "dist", "templates"];
const LEFT_OUT = /^dist\/(vendor\/|(cli|readers|render|workspace|generators\/\w+)\/.*\.d\.ts$)/;
const ATTRIBUTES = { mtime: Date.UTC(2000, 0), user: "", group: "", uid: 0, gid: 0 };

export interface Tarball {
  /** Relative to the app. */
  path: string;
  content: Uint8Array;
}

function ownFiles(): Map<string, Buffer> {
  // It is already built, so it needs nothing that is there for installs from git.
  const manifest = { ...MANIFEST, scripts: undefined, bundleDependencies: undefined };
  const paths = FOLDERS.flatMap((folder) =>
    listFiles(join(PACKAGE_ROOT, folder)).map((file) => `${folder}/${file}`),
  ).filter((path) => !LEFT_OUT.test(path));
  const files = new Map([["package.json", Buffer.from(JSON.stringify(manifest, null, 2))]]);
  for (const path of ["LICENSE", ...paths])
    files.set(path, readFileSync(`${PACKAGE_ROOT}/${path}`));
  return files;
}

async function pack(files: Map<string, Buffer>): Promise<Buffer> {
  const [{ createTar }, { gzipSync }] = await Promise.all([import("nanotar"), import("node:zlib")]);
  const entries = [...files].map(([path, data]) => ({
    name: `package/${path}`,
    data,
    attrs: { ...ATTRIBUTES, mode: path.startsWith("bin/") ? "755" : "644" },
  }));
  return gzipSync(createTar(entries));
}

/**
 * The running copy of Sangreal as an npm package. Its name holds a hash of its files, because
 * npm would take another build with the same name from its cache. One of that name in the app
 * stays as it is, since the app's lockfile has the checksum of its bytes.
 */
export async function packSelf(root = PACKED_FOLDER): Promise<Tarball> {
  const files = ownFiles();
  const hash = createHash("sha256");
  for (const [path, data] of files) hash.update(`${path}\0${data.length}\0`).update(data);
  const path = `vendor/sangreal-${MANIFEST.version}-${hash.digest("hex").slice(0, 8)}.tgz`;
  const packed = [root, PACKED_FOLDER].map((folder) => join(folder, path)).find(existsSync);
  return { path, content: packed ? readFileSync(packed) : await pack(files) };
}
