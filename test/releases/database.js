import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { DatabaseSync } from "@photostructure/sqlite";

const HOUR = 3_600_000;

/** Writes a release's database to a file, in place of all else in that file's folder. */
export function restoreDatabase(version, file) {
  rmSync(dirname(file), { recursive: true, force: true });
  mkdirSync(dirname(file), { recursive: true });
  const database = new DatabaseSync(file);
  database.exec(readFileSync(join(import.meta.dirname, version, "database.sql"), "utf8"));
  // The logins would otherwise have run out since they were stored.
  database.prepare("update sangreal_store set expires = ?").run(Date.now() + HOUR);
  database.close();
}
