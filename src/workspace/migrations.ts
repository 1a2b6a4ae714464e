import { existsSync } from "node:fs";
import { join } from "node:path";
import type { PlannedFile } from "../generators/plan.js";
import { UserError } from "../model/diagnostics.js";
import type { Table } from "../model/schema.js";
import { listFiles } from "../readers/files.js";
import { readVersioned } from "./settings.js";

const FORMAT_VERSION = 1;
const snapshotPath = (name: string): string => `migrations/snapshots/${name}.json`;
const numberOf = (name = "0"): number => Number.parseInt(name, 10);

/** The app's migrations, in the order in which they run. */
export function migrationNames(root: string): string[] {
  const names = listFiles(join(root, "migrations")).flatMap(
    (file) => /^(\d[\w-]*)\.ts$/.exec(file)?.[1] ?? [],
  );
  const clash = names.findIndex(
    (name, index) => index > 0 && numberOf(name) === numberOf(names[index - 1]),
  );
  if (clash < 0) return names;
  const message = `${names[clash - 1]} has the same number, as happens when two branches each add a migration`;
  const hint =
    "Roll back and delete the one that is not deployed, then run create-migration again.";
  throw new UserError([{ location: { file: `migrations/${names[clash]}.ts` }, message, hint }]);
}

export function nextMigrationName(root: string, label: string): string {
  return `${String(numberOf(migrationNames(root).at(-1)) + 1).padStart(4, "0")}_${label}`;
}

/** The tables as the migrations leave them. One written by hand, with no snapshot, is taken to change none. */
export function lastSnapshot(root: string): Table[] {
  const name = migrationNames(root).findLast((each) => existsSync(join(root, snapshotPath(each))));
  return name
    ? readVersioned<{ tables: Table[] }>(root, snapshotPath(name), FORMAT_VERSION).tables
    : [];
}

export function snapshotFile(name: string, tables: Table[]): PlannedFile {
  // It replaces any that a deleted migration has left behind.
  return {
    path: snapshotPath(name),
    content: `${JSON.stringify({ version: FORMAT_VERSION, tables }, null, 2)}\n`,
    isEdit: true,
  };
}
