// Node takes about a millisecond to load each module, so the commands that people wait for are
// joined into one file each, in place.
import { dirname, join, relative, resolve } from "node:path";
import { build } from "esbuild";

const dist = join(import.meta.dirname, "../dist");
const ENTRIES = ["cli/program.js", "cli/commands/create-app.js", "cli/commands/generate.js"];
/** These hold state, a class that is tested for, or their own place, so there must be one copy. */
const SHARED = /(diagnostics|package-info|prettier-thread)\.js$/;
/** Importing CommonJS makes Node scan it first; requiring it does not. */
const REQUIRED = {
  commander: "commander",
  "cross-spawn": "cross-spawn",
  "fastest-levenshtein": "fastest-levenshtein",
  picocolors: "picocolors",
  randexp: "randexp",
};

function linking(outfile) {
  return {
    name: "linking",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) => {
        if (kind !== "dynamic-import" && !SHARED.test(path)) return undefined;
        const way = relative(dirname(outfile), resolve(resolveDir, path)).replaceAll("\\", "/");
        return { path: `./${way}`, external: true };
      });
      onResolve({ filter: /^\w/ }, ({ path }) =>
        Object.hasOwn(REQUIRED, path) ? { path, namespace: "required" } : undefined,
      );
      onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
        contents: `module.exports = load(${JSON.stringify(REQUIRED[path])});`,
      }));
    },
  };
}

for (const outfile of ENTRIES.map((entry) => join(dist, entry))) {
  await build({
    absWorkingDir: dist,
    entryPoints: [outfile],
    outfile,
    allowOverwrite: true,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    banner: {
      js: 'const load = process.getBuiltinModule("node:module").createRequire(import.meta.url);',
    },
    plugins: [linking(outfile)],
  });
}
