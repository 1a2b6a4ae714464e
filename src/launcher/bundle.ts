import { randomUUID } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as esbuild from "esbuild";
import { UserError } from "../model/diagnostics.js";
import { decodeText } from "../readers/text.js";
import { CACHE_FOLDER } from "../workspace/app.js";

/** esbuild reads only UTF-8. */
const anyEncoding: esbuild.Plugin = {
  name: "any-encoding",
  setup(build) {
    build.onLoad({ filter: /\.(tsx?|css)$/ }, ({ path }) => ({
      contents: decodeText(readFileSync(path)).text,
      loader: "default",
    }));
  },
};

/** Compiles the app's TypeScript into one module. By default, packages stay where they are installed. */
export async function bundle(
  root: string,
  options: esbuild.BuildOptions,
): Promise<esbuild.BuildResult> {
  try {
    return await esbuild.build({
      absWorkingDir: root,
      bundle: true,
      packages: "external",
      platform: "node",
      format: "esm",
      target: "node20",
      jsx: "automatic",
      jsxImportSource: "hono/jsx",
      keepNames: true,
      sourcemap: "inline",
      sourcesContent: false,
      logLevel: "silent",
      ...options,
      plugins: [anyEncoding, ...(options.plugins ?? [])],
    });
  } catch (error) {
    const { errors } = error as Partial<esbuild.BuildFailure>;
    if (!errors) throw error;
    throw new UserError(
      errors.map(({ text, location }) => ({
        location: location
          ? { file: location.file, line: location.line, column: location.column + 1 }
          : undefined,
        message: text,
        hint: location?.lineText.trim().slice(0, 200),
      })),
    );
  }
}

/** Loads one of the app's TypeScript modules into this process. */
export async function importFromApp<Exports>(
  root: string,
  entry: string | esbuild.StdinOptions,
  options?: esbuild.BuildOptions,
): Promise<Exports> {
  const outfile = join(root, CACHE_FOLDER, `loaded-${randomUUID()}.mjs`);
  await bundle(root, {
    ...(typeof entry === "string" ? { entryPoints: [entry] } : { stdin: entry }),
    outfile,
    ...options,
  });
  process.setSourceMapsEnabled(true);
  try {
    return (await import(pathToFileURL(outfile).href)) as Exports;
  } finally {
    rmSync(outfile, { force: true });
  }
}
