import { join } from "node:path";
import fs from "fs-extra";
import { PACKAGE_ROOT, type Manifest } from "../package-info.js";
import { listFiles } from "../readers/files.js";
import { readJson } from "../readers/text.js";
import { Renderer } from "../render/renderer.js";
import { CACHE_FOLDER } from "../workspace/app.js";
import { catalogOf, type App } from "../workspace/settings.js";
import { hashOf } from "../workspace/transaction.js";
import { bundleAssets } from "./assets.js";
import { bundle } from "./bundle.js";
import { writeCached } from "./cache.js";
import { requireInstalled } from "./tools.js";

/** Packages with binaries cannot be bundled, so they are copied, for every platform. */
const NATIVE = ["@photostructure/sqlite"];
const NOT_NEEDED = /[\\/](src|node_modules)$|\.(md|map|d\.[cm]?ts|h|gypi?)$/;

/** All that a package consists of. Anything else in `dist/`, such as a database, is left alone. */
export const PACKAGE_ENTRIES = [
  "server.js",
  "server.js.map",
  "package.json",
  "chunks",
  "public",
  "node_modules",
];

/** Some libraries are CommonJS, and require Node's own modules. */
const REQUIRE =
  'import { createRequire as __requireFrom } from "node:module"; const require = __requireFrom(import.meta.url);';

function copyPackage(name: string, from: string, output: string): void {
  const folder = requireInstalled(from, name);
  fs.copySync(folder, join(output, "node_modules", name), {
    filter: (path) => !NOT_NEEDED.test(path.slice(folder.length)),
  });
  const { dependencies = {} } = readJson(folder, "package.json") as Manifest;
  for (const dependency of Object.keys(dependencies)) copyPackage(dependency, folder, output);
}

/** Writes `dist/` from the cache. An earlier package stays whole unless the new one is complete. */
export async function writePackage(app: App): Promise<void> {
  const { root } = app;
  const stage = join(root, CACHE_FOLDER, "package");
  const publicFiles = await bundleAssets(root, { minify: true });
  for (const file of listFiles(join(root, "public")))
    publicFiles.set(file, fs.readFileSync(join(root, "public", file)));
  const hashes = Object.fromEntries(
    [...publicFiles].map(([file, content]) => [`/${file}`, hashOf(content).slice(0, 10)]),
  );
  const entry = {
    path: `${CACHE_FOLDER}/server.ts`,
    template: "cache/server.ts",
    data: { hashes },
  };
  writeCached(root, entry.path, (await Renderer.open(catalogOf(app))).draft(entry));

  fs.emptyDirSync(stage);
  await bundle(root, {
    entryPoints: [entry.path],
    outdir: stage,
    packages: "bundle",
    external: [...NATIVE, "pg-native"],
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
    sourcemap: true,
    banner: { js: REQUIRE },
  });
  for (const name of NATIVE) copyPackage(name, PACKAGE_ROOT, stage);
  for (const [file, content] of publicFiles)
    fs.outputFileSync(join(stage, "public", file), content);
  fs.writeJsonSync(join(stage, "package.json"), { private: true, type: "module" });

  for (const name of PACKAGE_ENTRIES) {
    fs.removeSync(join(root, "dist", name));
    if (fs.existsSync(join(stage, name))) fs.moveSync(join(stage, name), join(root, "dist", name));
  }
}
