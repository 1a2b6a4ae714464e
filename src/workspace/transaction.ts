import crypto from "node:crypto";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { messageOf, UserError } from "../model/diagnostics.js";
import { readJson } from "../readers/text.js";
import { WORK_FOLDER } from "./lock.js";
import { isInsideApp } from "./paths.js";

const STAGE = `${WORK_FOLDER}/stage`;
const JOURNAL = "journal.json";
const WHOLE = { recursive: true, force: true };

/** New content for a file; with none, the file is removed. */
export interface Write {
  path: string;
  content?: Uint8Array;
}

interface Step {
  path: string;
  existed: boolean;
  /** Of the new content; absent for a removal. */
  hash?: string;
}

export function hashOf(content: string | Uint8Array): string {
  return crypto.hash("sha256", content).slice(0, 16);
}

/**
 * Makes all of the writes or none. Everything that needs room on the disk is staged first; then
 * a journal is written and the files are moved into place. The caller holds the lock.
 */
export function commit(root: string, writes: Write[]): void {
  if (writes.length === 0) return;
  const stage = join(root, STAGE);
  let current = STAGE;
  try {
    fs.rmSync(stage, WHOLE);
    fs.mkdirSync(stage, WHOLE);
    const steps = writes.map(({ path, content }, index): Step => {
      current = path;
      const old = fs.statSync(join(root, path), { throwIfNoEntry: false });
      if (old) fs.copyFileSync(join(root, path), join(stage, `${index}.old`));
      if (content) fs.writeFileSync(join(stage, `${index}.new`), content, { mode: old?.mode });
      return { path, existed: old !== undefined, hash: content && hashOf(content) };
    });
    fs.writeFileSync(join(stage, "draft"), JSON.stringify(steps));
    fs.renameSync(join(stage, "draft"), join(stage, JOURNAL));
    for (const [index, { path, existed, hash }] of steps.entries()) {
      current = path;
      if (!hash) removeFile(root, path);
      else
        place(
          join(stage, `${index}.new`),
          existed ? fs.realpathSync(join(root, path)) : join(root, path),
        );
    }
    fs.unlinkSync(join(stage, JOURNAL));
  } catch (error) {
    rollBack(root);
    const message = `cannot be written: ${messageOf(error).replace(/, \w+( '.*)?$/, "")}`;
    throw new UserError([{ location: { file: current }, message, hint: "Nothing was changed." }]);
  }
  fs.rmSync(stage, WHOLE);
}

/** Undoes a commit that was cut short, and says whether there was one. A file edited since is kept. */
export function rollBack(root: string): boolean {
  const stage = join(root, STAGE);
  const wasCutShort = fs.existsSync(join(stage, JOURNAL));
  const steps = wasCutShort ? (readJson(stage, JOURNAL) as Step[]) : [];
  for (const [index, { path, existed, hash }] of steps.entries()) {
    const [target, old] = [join(root, path), join(stage, `${index}.old`)];
    const now = fs.existsSync(target) ? hashOf(fs.readFileSync(target)) : undefined;
    if (now !== hash || !isInsideApp(root, path)) continue;
    if (!existed) removeFile(root, path);
    else if (fs.existsSync(old)) place(old, now ? fs.realpathSync(target) : target);
  }
  fs.rmSync(join(stage, JOURNAL), WHOLE);
  fs.rmSync(stage, WHOLE);
  return wasCutShort;
}

function place(staged: string, target: string): void {
  fs.mkdirSync(dirname(target), WHOLE);
  fs.renameSync(staged, target);
}

/** Also removes the folders that this leaves empty. */
function removeFile(root: string, path: string): void {
  fs.rmSync(join(root, path), { force: true });
  try {
    for (let folder = dirname(path); folder !== "."; folder = dirname(folder))
      fs.rmdirSync(join(root, folder));
  } catch {
    // The folder holds other files.
  }
}
