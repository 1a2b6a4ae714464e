import type { Plan } from "../generators/plan.js";
import { UserError } from "../model/diagnostics.js";
import type { Catalog } from "../render/catalog.js";
import { Formatter } from "../render/formatter.js";
import { Renderer } from "../render/renderer.js";
import { altersFile, applyChanges } from "../workspace/apply.js";
import { Comparison, decide, type Change, type Tools } from "../workspace/changes.js";
import { Ledger } from "../workspace/ledger.js";
import { lock } from "../workspace/lock.js";
import type { Side } from "../workspace/merge/index.js";
import { catalogOf, openApp, type App } from "../workspace/settings.js";
import { rollBack } from "../workspace/transaction.js";
import type { WriteOptions } from "./command.js";
import { choose, isInteractive } from "./prompts.js";
import { counted, progress, reportChanges, warn } from "./reporter.js";

export async function toolsFor(
  root: string,
  catalog: Catalog,
  formatter = new Formatter(root),
): Promise<Tools> {
  return { root, renderer: await Renderer.open(catalog), formatter, ledger: new Ledger(root) };
}

/** Runs a command that may change the app, while no other one does. */
export async function changingApp<Result>(
  work: (app: App, tools: Tools) => Promise<Result>,
): Promise<Result> {
  const { root } = openApp();
  const release = await lock(root, (pid) => warn(`waiting for another command (process ${pid})`));
  try {
    if (rollBack(root)) warn("an earlier command was cut short, and its changes have been undone");
    const app = openApp(root);
    return await work(app, await toolsFor(root, catalogOf(app)));
  } finally {
    release();
  }
}

async function askAbout(change: Change): Promise<Side> {
  const isRemoval = change.choices?.theirs === undefined;
  const choices: { name: string; value: Side | "diff" | "stop" }[] = [
    { name: "Show the diff", value: "diff" },
    { name: "Keep mine", value: "mine" },
    { name: `${isRemoval ? "Remove it" : "Take theirs"} (mine is backed up)`, value: "theirs" },
    ...(isRemoval ? [] : [{ name: "Write conflict markers", value: "markers" as const }]),
    { name: "Stop, and change nothing", value: "stop" },
  ];
  for (;;) {
    const answer = await choose(`${change.path}: ${change.note}`, choices);
    if (answer === "stop") throw new UserError("stopped; nothing was changed");
    if (answer !== "diff") return answer;
    console.log((await import("./diff.js")).diffOf(change));
  }
}

function undecided(conflicts: Change[]): UserError {
  const areRemovals = conflicts.every(({ choices }) => choices?.theirs === undefined);
  const hint = areRemovals
    ? "--conflict mine keeps edited files; --force removes them and keeps a backup."
    : conflicts.some(({ owner }) => owner)
      ? "See it with --dry-run. Decide with --conflict markers|mine|theirs, or replace whole files with --force."
      : "--force replaces it and keeps a backup.";
  const located = conflicts.map(({ path, note = "", choices }) => {
    const line = (choices?.markers?.split("\n").indexOf("<<<<<<< yours") ?? -1) + 1;
    return { location: { file: path, line: line > 1 ? line : undefined }, message: note };
  });
  return new UserError([...located, { message: "nothing was changed", hint }]);
}

/** Shows, checks or writes changes as the options say. Gives them as decided, or nothing if it wrote none. */
export async function resolveConflicts(
  tools: Tools,
  found: Change[],
  options: WriteOptions,
): Promise<Change[] | undefined> {
  const { dryRun, check, conflict } = options;
  const changes: Change[] = [];
  for (const change of found) {
    const mayAsk = isInteractive() && !dryRun && !check;
    const side = change.verb === "conflict" && (conflict ?? (mayAsk && (await askAbout(change))));
    changes.push(side ? decide(change, side) : change);
  }
  const conflicts = changes.filter((change) => change.verb === "conflict" && !altersFile(change));
  if (check) {
    const outdated = changes.filter((change) => altersFile(change) || change.verb === "conflict");
    reportChanges(outdated);
    if (outdated.length > 0)
      throw new UserError(
        `${counted(outdated.length, "file is", "files are")} out of date`,
        "Run the same command without --check.",
      );
    const marked = changes.filter(({ before }) => /^<<<<<<< yours$/m.test(before?.text ?? ""));
    if (marked.length > 0)
      throw new UserError(
        marked.map(({ path }) => ({
          location: { file: path },
          message: "it still has conflict markers",
        })),
      );
    console.log("Everything is up to date.");
    return undefined;
  }
  if (dryRun) {
    reportChanges(changes);
    const diffs = changes.map((await import("./diff.js")).diffOf).filter(Boolean);
    console.log(["", ...diffs, "Dry run: nothing was written."].join("\n"));
  } else if (conflicts.length > 0) reportChanges(conflicts);
  if (conflicts.length > 0) throw undecided(conflicts);
  if (dryRun) return undefined;
  const backups = await applyChanges(tools, changes);
  reportChanges(changes);
  if (backups) console.log(`\nWhat was replaced is kept in ${backups}`);
  if (changes.some(({ verb }) => verb === "conflict"))
    warn("resolve the <<<<<<< markers before you run the app");
  return changes;
}

/** `check` may refuse the changes before any is written. */
export async function applyPlan(
  tools: Tools,
  plan: Plan,
  options: WriteOptions,
  check?: (changes: Change[]) => void,
): Promise<Change[] | undefined> {
  const found = await new Comparison(tools, options.force).changesFor(
    plan,
    progress("Rendering file"),
  );
  check?.(found);
  const changes = await resolveConflicts(tools, found, options);
  plan.warnings?.forEach(warn);
  return changes;
}
