import { join } from "node:path";
import type { BuildOptions } from "esbuild";
import fs from "fs-extra";
import { MAIL_LIBRARIES } from "../generators/mailer.js";
import { securityClasses } from "../generators/security.js";
import { UserError } from "../model/diagnostics.js";
import { MANIFEST, PACKAGE_ROOT, type Manifest } from "../package-info.js";
import { listFiles, listSources } from "../readers/files.js";
import { readJson } from "../readers/text.js";
import { hasMailers } from "../readers/typescript/jobs.js";
import { relativeImport } from "../render/imports.js";
import { Renderer } from "../render/renderer.js";
import { CACHE_FOLDER, installedPackage } from "../workspace/app.js";
import { catalogOf, type App } from "../workspace/settings.js";
import { hashOf } from "../workspace/transaction.js";
import { bundleAssets } from "./assets.js";
import { bundle } from "./bundle.js";
import { writeCached } from "./cache.js";
import { requireInstalled } from "./tools.js";

/** Packages with binaries cannot be bundled, so they are copied, for every platform. */
const NATIVE = ["@photostructure/sqlite"];
/** Bundling keeps the name of every function, which would cost Hono a step for each element of a page. */
const RENDERER = "hono";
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

/** The chunk that starts this thread looks for it beside itself. */
const READER_THREAD = join(PACKAGE_ROOT, "dist/runtime/database/sqlite/reader-thread.js");

/** Some libraries are CommonJS, and require Node's own modules. */
const REQUIRE =
  'import { createRequire as __requireFrom } from "node:module"; const require = __requireFrom(import.meta.url);';

/** The last two are native helpers that `pg` and `bullmq` do without. */
const NEVER_BUNDLED = [...NATIVE, RENDERER, "pg-native", "msgpackr-extract"];

/** Optional libraries that the app never asked for. The code that loads them is bundled all the same. */
function absentLibraries(root: string): string[] {
  const { dependencies = {} } = readJson(root, "package.json") as Manifest;
  return Object.keys(MANIFEST.peerDependencies ?? {}).filter(
    (name) => !dependencies[name] && !installedPackage(PACKAGE_ROOT, name),
  );
}

/** A mailer written by hand would otherwise fail only once deployed, at its first mail. */
function requireMailLibraries(root: string): void {
  const missing = MAIL_LIBRARIES.filter((name) => !installedPackage(root, name));
  if (missing.length > 0 && hasMailers(root))
    throw new UserError(
      `the app has a mailer, and lacks ${missing.join(" and ")}`,
      `Run: npm install ${missing.join(" ")}`,
    );
}

/** A script that only works beside the sources must not keep the app from being packaged. */
async function bundledScripts(root: string): Promise<{ scripts: string[]; warnings: string[] }> {
  const scripts: string[] = [];
  const warnings: string[] = [];
  const external = [...NEVER_BUNDLED, "sangreal"];
  for (const file of listSources(root, "scripts")) {
    try {
      await bundle(root, {
        packages: "bundle",
        external,
        entryPoints: [`./${file}`],
        write: false,
      });
      scripts.push(file);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      warnings.push(`${file} cannot be bundled, so the package lacks it:\n${error.message}`);
    }
  }
  return { scripts, warnings };
}

function copyPackage(name: string, from: string, output: string): void {
  const folder = requireInstalled(from, name);
  fs.copySync(folder, join(output, "node_modules", name), {
    filter: (path) => !NOT_NEEDED.test(path.slice(folder.length)),
  });
  const { dependencies = {} } = readJson(folder, "package.json") as Manifest;
  for (const dependency of Object.keys(dependencies)) copyPackage(dependency, folder, output);
}

/** Writes `dist/` from the cache, and gives warnings. An earlier package stays whole unless the new one is complete. */
export async function writePackage(app: App): Promise<string[]> {
  const { root } = app;
  requireMailLibraries(root);
  const stage = join(root, CACHE_FOLDER, "package");
  const publicFiles = await bundleAssets(root, { minify: true });
  for (const file of listFiles(join(root, "public")))
    publicFiles.set(file, fs.readFileSync(join(root, "public", file)));
  const hashes = Object.fromEntries(
    [...publicFiles].map(([file, content]) => [`/${file}`, hashOf(content).slice(0, 10)]),
  );
  const { scripts, warnings } = await bundledScripts(root);
  const { security } = app.settings;
  const path = `${CACHE_FOLDER}/server.ts`;
  const data = {
    hashes,
    scripts: scripts.map((file) => ({ file, path: relativeImport(path, file) })),
    accountClasses: JSON.stringify(security ? securityClasses(security) : null),
  };
  const renderer = await Renderer.open(catalogOf(app));
  writeCached(root, path, renderer.draft({ path, template: "cache/server.ts", data }));

  fs.emptyDirSync(stage);
  const whole: BuildOptions = {
    packages: "bundle",
    external: [...NEVER_BUNDLED, ...absentLibraries(root)],
    sourcemap: true,
    banner: { js: REQUIRE },
  };
  await bundle(root, {
    ...whole,
    entryPoints: [path],
    outdir: stage,
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
  });
  await bundle(root, { ...whole, entryPoints: [READER_THREAD], outdir: join(stage, "chunks") });
  for (const name of NATIVE) copyPackage(name, PACKAGE_ROOT, stage);
  copyPackage(RENDERER, root, stage);
  for (const [file, content] of publicFiles)
    fs.outputFileSync(join(stage, "public", file), content);
  fs.writeJsonSync(join(stage, "package.json"), { private: true, type: "module" });

  for (const name of PACKAGE_ENTRIES) {
    fs.removeSync(join(root, "dist", name));
    if (fs.existsSync(join(stage, name))) fs.moveSync(join(stage, name), join(root, "dist", name));
  }
  return warnings;
}
