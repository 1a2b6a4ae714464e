// Builds dist/ again whenever src/ changes. Templates are read where they are, and need no build.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
/** A save or a checkout changes several files, which get one build. */
const QUIET_MS = 100;

function build() {
  const setup = join(root, "scripts/setup.js");
  const { status } = spawnSync(process.execPath, [setup], { stdio: "inherit" });
  console.log(`${status === 0 ? "Built" : "The build failed"}. Watching src/ for changes.`);
}

function rebuild() {
  // A file saved during a build is older than that build's output, which would pass for fresh.
  rmSync(join(root, "dist"), { recursive: true, force: true });
  build();
}

// On a fresh clone the first build installs the watcher.
build();
const { watch } = await import("chokidar");

let timer;
watch(join(root, "src"), { ignoreInitial: true }).on("all", () => {
  clearTimeout(timer);
  timer = setTimeout(rebuild, QUIET_MS);
});
