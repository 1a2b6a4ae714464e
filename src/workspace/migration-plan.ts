import type { History } from "../generators/migration/history.js";
import { isSameSchema, SchemaChange } from "../generators/migration/index.js";
import type { Renames } from "../generators/migration/matching.js";
import type { Step } from "../generators/migration/steps.js";
import type { PlannedFile } from "../generators/plan.js";
import { schemaOf } from "../model/build-schema.js";
import { UserError } from "../model/diagnostics.js";
import { hyphenatedName } from "../model/names.js";
import type { Repeat, Table } from "../model/schema.js";
import type { Model } from "../model/types.js";
import { findRepeats } from "./migration-chain.js";
import { nextMigrationName, renameFile, snapshotFile, soundHistory } from "./migrations.js";

const MAX_LABEL_LENGTH = 80;

const fileLabel = (words: string): string =>
  hyphenatedName(words.replace(/[^\w -]+/g, " ").trim())
    .replaceAll("-", "_")
    .slice(0, MAX_LABEL_LENGTH);

/** The record by which a database that `dbCreate: "update"` keeps follows the renames among `up`. */
function developmentRenameFiles(
  root: string,
  label: string,
  up: Step[],
  migration?: string,
): PlannedFile[] {
  const steps = up.flatMap(({ rename }) => rename ?? []);
  return steps.length === 0 ? [] : [renameFile(root, fileLabel(label), { migration, steps })];
}

function automaticLabel({ heads }: History, up: Step[]): string {
  if (heads.length !== 1) return heads.length === 0 ? "initial" : "merge";
  const main = up.find(({ method }) => !/Index|ForeignKey/.test(method)) ?? up[0];
  const names = (main?.args.slice(0, 2) ?? []).filter((each) => /^"\w+"$/.test(each));
  return [main?.method ?? "subclasses", ...names].join(" ").replaceAll('"', "");
}

function scriptFile(
  name: string,
  directions: { up: Step[]; down: Step[] },
  repeats: Repeat[] = [],
): PlannedFile {
  return {
    path: `migrations/${name}.ts`,
    template: "artifacts/migration.ts",
    data: { directions, repeats },
  };
}

export function emptyMigrationFile(root: string, label: string): PlannedFile {
  return scriptFile(nextMigrationName(root, fileLabel(label)), { up: [], down: [] });
}

/** The next migration, its snapshot, and the record of what it renames. */
export function migrationFiles(
  root: string,
  history: History,
  change: SchemaChange,
  given?: string,
): PlannedFile[] {
  const directions = change.steps();
  const label = given ?? automaticLabel(history, directions.up);
  const name = nextMigrationName(root, fileLabel(label));
  const repeats = findRepeats(root, history).filter((each) => !history.areJoined(each.migrations));
  return [
    scriptFile(name, directions, repeats),
    snapshotFile(name, history, change.after),
    ...developmentRenameFiles(root, label, directions.up, name),
  ];
}

/** The files by which stored data follows a rename: a migration if the app has them, and the record for development. */
export function renameFiles(
  root: string,
  before: Model,
  after: Model,
  renames: Renames,
): PlannedFile[] {
  const [old, now] = [schemaOf(before), schemaOf(after)];
  if (JSON.stringify(old) === JSON.stringify(now)) return [];
  const label = ["rename", ...([...renames][0] ?? [])].join(" ");
  const changeFrom = (tables: Table[]): SchemaChange =>
    new SchemaChange(tables, now, { renames, fills: new Map(), allowsDataLoss: false });
  const history = soundHistory(root);
  if (history.heads.length === 0)
    return developmentRenameFiles(root, label, changeFrom(old).steps().up);
  if (!isSameSchema(history.tables(), old))
    throw new UserError(
      "the classes are ahead of the migrations",
      "Run sangreal create-migration first, so that the rename gets a migration of its own.",
    );
  return migrationFiles(root, history, changeFrom(history.tables()), label);
}
