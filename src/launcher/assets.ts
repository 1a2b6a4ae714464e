import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import type * as esbuild from "esbuild";
import { UserError } from "../model/diagnostics.js";
import { listFiles } from "../readers/files.js";
import { ASSET_SOURCES } from "./asset-paths.js";
import { bundle } from "./bundle.js";

/** Files in folders are there to be imported. */
const ENTRY = /^[^./][^/]*(?<!\.d|\.test|\.spec)\.(ts|css)$/;
const COPIED = "apng avif bmp cur eot gif ico jpeg jpg otf png svg ttf webp woff woff2".split(" ");

/** `url(/logo.svg)` is an address on the site, not a path on the disk. */
const siteAddresses: esbuild.Plugin = {
  name: "site-addresses",
  setup(build) {
    build.onResolve({ filter: /^\// }, ({ path, kind }) =>
      kind === "url-token" || kind === "import-rule" ? { path, external: true } : undefined,
    );
  },
};

/** The bundles of `app/assets` and the files that they refer to, by paths such as `assets/app.js`. */
export async function bundleAssets(
  root: string,
  { minify }: { minify: boolean },
): Promise<Map<string, Uint8Array>> {
  const entries = listFiles(join(root, ASSET_SOURCES)).filter((file) => ENTRY.test(file));
  const built = await Promise.all(entries.map((entry) => bundleEntry(root, entry, minify)));
  const files = new Map<string, Uint8Array>();
  for (const { entry, path, contents } of built.flat()) {
    const refuse = (message: string, hint: string): never => {
      throw new UserError([{ location: { file: `${ASSET_SOURCES}/${entry}` }, message, hint }]);
    };
    const earlier = files.get(path);
    if (existsSync(join(root, "public", path)))
      refuse(`it is served as /${path}, and so is public/${path}`, "Rename one of them.");
    if (earlier && Buffer.compare(earlier, contents) !== 0)
      refuse(
        `the styles that it imports would replace /${path}`,
        "Import them in the stylesheet of that name instead, with @import.",
      );
    files.set(path, contents);
  }
  return files;
}

async function bundleEntry(
  root: string,
  entry: string,
  minify: boolean,
): Promise<{ entry: string; path: string; contents: Uint8Array }[]> {
  const { outputFiles = [] } = await bundle(root, {
    entryPoints: [`./${ASSET_SOURCES}/${entry}`],
    outdir: "assets",
    write: false,
    platform: "browser",
    packages: "bundle",
    target: "es2022",
    // Packages name their stylesheets under this condition.
    conditions: ["module", ...(entry.endsWith(".css") ? ["style"] : [])],
    jsxImportSource: "hono/jsx/dom",
    loader: Object.fromEntries(COPIED.map((extension) => [`.${extension}`, "file"])),
    keepNames: false,
    minify,
    sourcemap: minify ? false : "inline",
    sourcesContent: true,
    plugins: [siteAddresses],
  });
  return outputFiles.map(({ path, contents }) => ({
    entry,
    path: relative(root, path).replaceAll("\\", "/"),
    contents,
  }));
}
