import { readdirSync } from "node:fs";
import { isStarter } from "../../generators/plan.js";
import { PARTS } from "../../generators/scaffolding.js";
import { UserError } from "../../model/diagnostics.js";
import { className } from "../../model/names.js";
import { suggest } from "../../model/suggest.js";
import { DOMAIN_FOLDER } from "../../readers/typescript/domain.js";
import { Comparison, type Change, type Tools } from "../../workspace/changes.js";
import type { Entry } from "../../workspace/ledger.js";
import { restoreStar } from "../classes.js";
import type { Action, WriteOptions } from "../command.js";
import { required } from "../prompts.js";
import { warn } from "../reporter.js";
import { danglingImports } from "../staleness.js";
import { changingApp, resolveConflicts } from "../writing.js";

interface Generated {
  owner: string;
  path: string;
  entry: Entry;
}

export const run: Action<WriteOptions> = ({ args, options }) =>
  changingApp(async (_, tools) => {
    const all = generatedFiles(tools);
    const owners = [...new Set(all.map(({ owner }) => owner))];
    const names =
      args.length > 0 ? args : [await required(undefined, "the class", "destroy Race", owners)];
    const doomed = new Set(
      restoreStar(names, readdirSync(".")).flatMap((typed) => {
        const found = filesNamed(all, typed);
        if (found.length > 0) return found;
        throw new UserError(`nothing was generated for ${typed}`, suggest(typed, owners));
      }),
    );
    const comparison = new Comparison(tools, options.force);
    const changes: Change[] = [];
    for (const { owner, path, entry } of doomed)
      changes.push(await comparison.removal(owner, path, entry));
    const dangling = danglingImports(
      tools.root,
      changes.map(({ path }) => path),
    );
    // The tests of other classes cannot run without this one's fixture.
    const needed = (change: Change): Change | undefined => {
      const users = change.path.startsWith("test/fixtures/")
        ? dangling.get(change.path)
        : undefined;
      const entry = tools.ledger.entriesOf(change.owner ?? "").get(change.path) as Entry;
      return (
        users && {
          path: change.path,
          owner: change.owner,
          verb: "skip",
          note: `${users[0]} uses it`,
          entry: { ...entry, generator: "fixture" },
        }
      );
    };
    const done = await resolveConflicts(
      tools,
      changes.map((change) => needed(change) ?? change),
      options,
    );
    for (const { path } of done?.filter(({ verb }) => verb === "remove") ?? []) {
      for (const user of dangling.get(path) ?? []) warn(`${user} still imports ${path}`);
    }
  });

/** The skeleton and copied templates have owners that start with `_`, and are never destroyed. */
function generatedFiles({ ledger }: Tools): Generated[] {
  return ledger.owners
    .filter((owner) => !owner.startsWith("_"))
    .flatMap((owner) =>
      [...ledger.entriesOf(owner)].map(([path, entry]) => ({ owner, path, entry })),
    )
    .filter(({ path }) => !path.startsWith(`${DOMAIN_FOLDER}/`));
}

/** A script or a component that merely shares the name of a generated class goes only in a second run. */
function filesNamed(all: Generated[], typed: string): Generated[] {
  const isScaffolding = ({ entry }: Generated): boolean =>
    PARTS.some((part) => part === entry.generator);
  if (typed === "*")
    return all.filter((each) => isScaffolding(each) || each.entry.generator === "fixture");
  const name = className(typed.split(".").at(-1) ?? "").toLowerCase();
  const found = all.filter(
    ({ owner, entry }) =>
      className(owner).toLowerCase() === name || entry.generator === `generator:${typed}`,
  );
  return found.some(isScaffolding) ? found.filter(({ entry }) => !isStarter(entry)) : found;
}
