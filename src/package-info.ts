import { readFileSync } from "node:fs";
import { join } from "node:path";

export interface Manifest {
  version: string;
  bin?: string | Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  allowScripts?: Record<string, boolean>;
}

/** The folder of the running copy of Sangreal. */
export const PACKAGE_ROOT = join(import.meta.dirname, "..");

export const MANIFEST = JSON.parse(
  readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8"),
) as Manifest;
