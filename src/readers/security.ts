import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Model } from "../model/types.js";
import { SETTINGS_FILE } from "./files.js";
import { readJson } from "./text.js";

/** The user and tenant classes, as `security-quick-start` recorded them in the app's settings. */
export function readSecurity(root: string): Model["security"] {
  if (!existsSync(join(root, SETTINGS_FILE))) return undefined;
  const { security } = Object(readJson(root, SETTINGS_FILE)) as {
    security?: { prefix?: string; tenant?: string };
  };
  return security && { user: `${security.prefix ?? ""}User`, tenant: security.tenant };
}
