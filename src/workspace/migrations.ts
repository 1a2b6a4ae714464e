import { existsSync } from "node:fs";
import { join } from "node:path";
import { History, numberOf, type Snapshot } from "../generators/migration/history.js";
import type { PlannedFile } from "../generators/plan.js";
import { UserError } from "../model/diagnostics.js";
import type { Rename, Table } from "../model/schema.js";
import { listFiles } from "../readers/files.js";
import { checkChain, findRepeats } from "./migration-chain.js";
import { readVersioned } from "./settings.js";

const SNAPSHOT_VERSION = 1;
const RENAME_VERSION = 1;
const RENAMES = ".sangreal/renames";
const snapshotPath = (name: string): string => `migrations/snapshots/${name}.json`;

function numberedFiles(folder: string, extension: string): string[] {
  const pattern = new RegExp(`^(\\d[\\w-]*)\\.${extension}$`);
  return listFiles(folder).flatMap((file) => pattern.exec(file)?.[1] ?? []);
}

function nextName(names: string[], label: string): string {
  return `${String(numberOf(names.at(-1)) + 1).padStart(4, "0")}_${label}`;
}

/** The app's migrations, in the order in which they run. */
export function migrationNames(root: string): string[] {
  return numberedFiles(join(root, "migrations"), "ts");
}

export function nextMigrationName(root: string, label: string): string {
  return nextName(migrationNames(root), label);
}

/** A migration written by hand, with no snapshot, is taken to change none of the classes' tables. */
function readHistory(root: string): History {
  return new History(
    migrationNames(root)
      .filter((name) => existsSync(join(root, snapshotPath(name))))
      .map((name) => ({
        ...readVersioned<Snapshot>(root, snapshotPath(name), SNAPSHOT_VERSION),
        name,
      })),
  );
}

/** The app's history, which has to be one line unless it is about to be joined. */
export function joinedHistory(root: string, isJoining = false): History {
  const history = readHistory(root);
  const { heads } = history;
  if (heads.length > 1 && !isJoining)
    throw new UserError(
      `the migrations are in ${heads.length} lines, which end in ${heads.map(({ name }) => name).join(" and ")}`,
      "That happens when branches are merged. Join them: sangreal create-migration --merge",
    );
  const clashes = history.clashes(findRepeats(root, history));
  if (clashes.length === 0) return history;
  const hint =
    "Take the line that is not deployed. Where it was applied, undo it with migrate --rollback.\nDelete its migrations from the clash on, then run create-migration --merge again.";
  throw new UserError([...clashes, { message: "the lines cannot be joined", hint }]);
}

/** As `joinedHistory`, and refuses migrations that a new database could not run. */
export function soundHistory(root: string, isJoining = false): History {
  const history = joinedHistory(root, isJoining);
  if (history.heads.length > 0) checkChain(root, migrationNames(root), history);
  return history;
}

const jsonFile = (path: string, content: object): PlannedFile => ({
  path,
  content: `${JSON.stringify(content, null, 2)}\n`,
  // It replaces any that a deleted migration has left behind.
  isEdit: true,
});

export function snapshotFile(name: string, { heads }: History, tables: Table[]): PlannedFile {
  const follows = heads.map((head) => head.name);
  return jsonFile(snapshotPath(name), { version: SNAPSHOT_VERSION, follows, tables });
}

/** The renames that development databases follow, by name and in order. */
export function readRenames(root: string): Record<string, Rename> {
  return Object.fromEntries(
    numberedFiles(join(root, RENAMES), "json").map((name) => [
      name,
      readVersioned<Rename>(root, `${RENAMES}/${name}.json`, RENAME_VERSION),
    ]),
  );
}

/** One file to a rename, so that branches never conflict over them. */
export function renameFile(root: string, label: string, rename: Rename): PlannedFile {
  const name = nextName(numberedFiles(join(root, RENAMES), "json"), label);
  return jsonFile(`${RENAMES}/${name}.json`, { version: RENAME_VERSION, ...rename });
}
