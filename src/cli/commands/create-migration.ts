import { splitChoice } from "../../generators/migration/choices.js";
import { isSameSchema, SchemaChange, type Decisions } from "../../generators/migration/index.js";
import { schemaOf } from "../../model/build-schema.js";
import { UserError, UsageError } from "../../model/diagnostics.js";
import type { Table } from "../../model/schema.js";
import { readModel } from "../../readers/typescript/domain.js";
import { emptyMigrationFile, migrationFiles } from "../../workspace/migration-plan.js";
import { joinedHistory, soundHistory } from "../../workspace/migrations.js";
import type { Action, WriteOptions } from "../command.js";
import { ask, choose, isInteractive } from "../prompts.js";
import { reportNext } from "../reporter.js";
import { applyPlan, changingApp } from "../writing.js";

interface Options extends WriteOptions {
  rename?: string[];
  fill?: string[];
  allowDataLoss?: boolean;
  empty?: boolean;
  merge?: boolean;
}

export const run: Action<Options> = ({ args: [label], options }) =>
  changingApp(async ({ root }, tools) => {
    if (label !== undefined && !/^[a-z\d][\w -]{0,80}$/i.test(label)) {
      throw new UsageError(
        `"${label}" cannot be the name of a migration`,
        "For example: sangreal create-migration add-notes",
      );
    }
    if (options.merge && options.empty) throw new UsageError("--merge cannot go with --empty");
    const history =
      options.empty && !options.check
        ? joinedHistory(root)
        : soundHistory(root, options.merge && !options.check);
    const [before, after] = [history.tables(), schemaOf(readModel(root))];
    const decisions = decisionsIn(options);
    // Values may be swapped with no change to the schema.
    const isNeeded = history.heads.length > 1 || [...decisions.renames.keys()].some(splitChoice);
    if (!options.empty && !isNeeded && isSameSchema(before, after))
      return console.log("The migrations are up to date with the classes.");
    if (options.check)
      throw new UserError(
        "the classes are ahead of the migrations",
        "Run: sangreal create-migration",
      );

    if (isInteractive() && !options.empty) await askAbout(before, after, decisions);
    const change = new SchemaChange(before, after, decisions);
    if (!options.empty) change.checkDecisions();
    const files = options.empty
      ? [emptyMigrationFile(root, label ?? (before.length === 0 ? "initial" : "custom"))]
      : migrationFiles(root, history, change, label);
    if (await applyPlan(tools, { files }, options))
      reportNext("sangreal prod migrate  (production also migrates when it starts)");
  });

function decisionsIn({ rename = [], fill = [], allowDataLoss = false }: Options): Decisions {
  const split = (text: string): [string, string | null] => {
    const [, key = "", value = null] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
    return [key, value];
  };
  const renames = rename.map(split).map(([from, to]): [string, string] => {
    if (!to)
      throw new UsageError(
        `--rename ${from} lacks the new name`,
        "For example: --rename Race.city=town, or --rename Race=Contest",
      );
    return [from, splitChoice(from) ? to : to.replace(/^\p{Lu}[^.]*\./u, "")];
  });
  return {
    renames: new Map(renames),
    fills: new Map(fill.map(split)),
    allowsDataLoss: allowDataLoss,
  };
}

/** Each answer may settle later questions, as a renamed class does for its join tables. */
async function askAbout(before: Table[], after: Table[], decisions: Decisions): Promise<void> {
  const change = (): SchemaChange => new SchemaChange(before, after, decisions);
  const dropped = new Set<string>();
  for (;;) {
    const loss = change()
      .losses()
      .find(
        ({ source, candidates }) =>
          !dropped.has(source) && (candidates.length > 0 || !decisions.allowsDataLoss),
      );
    if (!loss) break;
    const answer = await choose<{ to?: string; stops?: boolean }>(
      loss.isRecast
        ? `${loss.source} changes between a value and a reference. What of its values?`
        : `${loss.source} is gone. What became of it?`,
      [
        ...loss.candidates.map((to) => ({
          name: loss.isRecast ? "They are the ids, so keep them" : `It was renamed to ${to}`,
          value: { to },
        })),
        { name: "Stop, and write nothing", value: { stops: true } },
        { name: `It was removed, and I accept that ${loss.effect}`, value: {} },
      ],
    );
    if (answer.stops) throw new UserError("stopped; nothing was changed");
    if (answer.to) decisions.renames.set(loss.source, answer.to);
    else dropped.add(loss.source);
  }
  decisions.allowsDataLoss = true;
  for (const source of new Set(
    change()
      .unfilled()
      .map((column) => column.source?.replace(/#.*/, "") ?? ""),
  )) {
    decisions.fills.set(
      source,
      (await ask(
        `${source} is required. Its value for existing rows (nothing if there are none):`,
      )) || null,
    );
  }
}
