import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sangreal } from "../apps.js";
import { atEnd } from "../cleanup.js";
import { run, sample, time } from "../measure.js";
import { report } from "../report.js";

export const peers = [];

const env = {
  // An audit takes as long as the registry likes, on either side.
  npm_config_audit: "false",
  // Other groups run without these, but npm may need them to reach its registry.
  NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
};

export async function measure() {
  // Not in the benchmark's folder, where an app finds packages that it did not install.
  const parent = mkdtempSync(join(tmpdir(), "sangreal-bench-"));
  const cwd = join(parent, "racer");
  const remove = (path) => rmSync(path, { recursive: true, force: true });
  atEnd(() => remove(parent));

  function create() {
    remove(cwd);
    const taken = sangreal(parent, "create-app racer", env);
    // This fails if a package is missing.
    run("npm", ["ls"], { cwd });
    return taken;
  }

  function cleanInstall() {
    remove(join(cwd, "node_modules"));
    return time("npm", ["ci"], { cwd, env });
  }

  // This one fills npm's cache.
  create();
  const [ours, theirs] = await sample(3, create, cleanInstall);
  report("`create-app`, with its install", ours, "`npm ci`", theirs, 1.3);
}
