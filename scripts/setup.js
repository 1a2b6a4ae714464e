// Installs what is missing and builds what is stale, so that every script works on a fresh clone.
import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  lstatSync,
  readlinkSync,
  rmSync,
  statSync,
  unlinkSync,
} from "node:fs";
import { basename, join } from "node:path";

const root = join(import.meta.dirname, "..");
const compiler = join(root, "node_modules/typescript/bin/tsc");

function run(args, env = process.env) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, env, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function lastChanged(path) {
  const file = statSync(join(root, path), { throwIfNoEntry: false });
  if (!file?.isDirectory()) return file?.mtimeMs ?? 0;
  return Math.max(
    file.mtimeMs,
    ...readdirSync(join(root, path)).map((name) => lastChanged(join(path, name))),
  );
}

/**
 * For `npm install -g git+…`, npm first installs its temporary clone as a global link, and would
 * then unpack the package through that link. The folder that it had made there is put back.
 * package.json bundles one dependency so that npm unpacks none of the others until then.
 */
function undoGlobalLink() {
  const prefix = process.env.npm_config_prefix ?? process.env.npm_config_global_prefix ?? "";
  const link = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/sangreal");
  const isLink = lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink || !basename(readlinkSync(link)).startsWith("git-clone")) return;
  unlinkSync(link);
  mkdirSync(link);
}

if (basename(root).startsWith("git-clone")) {
  // This is that first install. npm runs the script again when it packs the clone.
  if (process.env._PACOTE_NO_PREPARE_) process.exit();
  undoGlobalLink();
}

if (!existsSync(compiler) || !existsSync(join(root, "node_modules/commander"))) {
  // During `npm install -g git+…` these settings would send the packages somewhere else.
  const foreign = /^npm_config_(global|prefix|location|omit|production|dry_run)$/i;
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !foreign.test(name)),
  );
  run(
    [
      process.env.npm_execpath,
      "ci",
      "--include=dev",
      "--ignore-scripts",
      "--no-audit",
      "--no-fund",
    ],
    env,
  );
}

if (lastChanged("src") >= lastChanged("dist/cli/main.js")) {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  run([compiler, "--noEmitOnError"]);
  run([join(root, "scripts/bundle.js")]);
}

const PACKED = ["bin", "templates", "package.json", "package-lock.json"];
if (Math.max(...PACKED.map(lastChanged)) >= lastChanged("dist/vendor")) {
  run([join(root, "scripts/precompile.js")]);
  run([join(root, "scripts/vendor.js")]);
}
