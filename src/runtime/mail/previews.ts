import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Message } from "./message.js";

// In development, mail is kept in files, which outlive a reload and are shared with scripts.

export const PREVIEW_PATH = "/_sangreal/mail";
const FOLDER = ".sangreal/cache/mail";
const MAX_KEPT = 100;

function filesIn(root: string): string[] {
  const folder = join(root, FOLDER);
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names
    .filter((name) => name.endsWith(".json"))
    .sort()
    .reverse()
    .map((name) => join(folder, name));
}

export function keepPreview(root: string, message: Message): void {
  mkdirSync(join(root, FOLDER), { recursive: true });
  const file = join(root, FOLDER, `${Date.parse(message.date)}-${message.id}`);
  writeFileSync(file, JSON.stringify(message), { mode: 0o600 });
  renameSync(file, `${file}.json`);
  for (const old of filesIn(root).slice(MAX_KEPT)) rmSync(old, { force: true });
}

/** The newest first. */
export function readPreviews(root: string): Message[] {
  return filesIn(root).map((file) => JSON.parse(readFileSync(file, "utf8")) as Message);
}
