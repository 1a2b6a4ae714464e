import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const CHECKOUT = join(import.meta.dirname, "../..");
export const CLI = join(CHECKOUT, "bin/sangreal.js");

/** A folder in which any app finds its packages without an install, and a blank app to copy. */
export function createScratch() {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "sangreal-test-")));
  mkdirSync(join(scratch, "node_modules"));
  for (const name of readdirSync(join(CHECKOUT, "node_modules")).filter(
    (each) => each[0] !== ".",
  )) {
    symlinkSync(
      join(CHECKOUT, "node_modules", name),
      join(scratch, "node_modules", name),
      "junction",
    );
  }
  symlinkSync(CHECKOUT, join(scratch, "node_modules/sangreal"), "junction");
  execFileSync(process.execPath, [CLI, "create-app", "blank", "--no-install", "--no-git"], {
    cwd: scratch,
  });
  return scratch;
}

export default function setup(project) {
  const scratch = createScratch();
  project.provide("scratch", scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
