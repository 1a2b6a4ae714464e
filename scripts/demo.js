// Builds an app from an example in .demo/ and serves it: npm run demo -- [example] [run-app options]
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const args = process.argv.slice(2);
const name = args[0] && !args[0].startsWith("-") ? args.shift() : "racetrack";
const demos = join(root, ".demo");
const app = join(demos, name);

function sangreal(cwd, ...line) {
  const { status } = spawnSync(process.execPath, [join(root, "bin/sangreal.js"), ...line], {
    cwd,
    stdio: "inherit",
  });
  if (status !== 0) process.exit(status ?? 1);
}

if (!/^\w+$/.test(name) || !existsSync(join(root, "examples", name))) {
  console.error(`There is no example "${name}" in examples/.`);
  process.exit(2);
}

if (existsSync(join(root, "docs/tutorials", `${name}.md`))) {
  console.error(`The example "${name}" is built by its tutorial: docs/tutorials/${name}.md`);
  process.exit(2);
}

// The app finds this checkout and its packages in the folders above it, so it needs no install.
rmSync(app, { recursive: true, force: true });
rmSync(join(demos, "node_modules"), { recursive: true, force: true });
mkdirSync(join(demos, "node_modules"), { recursive: true });
symlinkSync(root, join(demos, "node_modules/sangreal"), "junction");

sangreal(demos, "create-app", name, "--no-install", "--no-git");
cpSync(join(root, "examples", name), app, { recursive: true });
sangreal(app, "generate-all", "*");

process.chdir(app);
process.argv.splice(2, Infinity, "run-app", ...args);
await import("../bin/sangreal.js");
