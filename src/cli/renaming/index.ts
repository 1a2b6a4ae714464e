import { writeTypes } from "../../launcher/cache.js";
import { formatDiagnostic, UserError } from "../../model/diagnostics.js";
import type { Model } from "../../model/types.js";
import { readBundles } from "../../readers/messages.js";
import { readModel } from "../../readers/typescript/domain.js";
import { Comparison } from "../../workspace/changes.js";
import { renameFiles } from "../../workspace/migration-plan.js";
import { settingsFile } from "../../workspace/settings.js";
import type { WriteOptions } from "../command.js";
import { reportNext } from "../reporter.js";
import { changingApp, resolveConflicts } from "../writing.js";
import { planChanges } from "./changes.js";
import { Compiler } from "./compiler.js";
import { doubtsAbout } from "./doubts.js";
import { recordSecurity } from "./regenerate.js";
import type { IsMessage, Rename } from "./rename.js";
import { declaresModel, rewrite, stateAfter, type Context, type State } from "./rewrite.js";
import { readTexts, type Texts } from "./texts.js";

/** What a command makes of its arguments. */
export interface Request {
  /** Set if the classes were already renamed by hand: the rename that takes them back. */
  undo?: Rename;
  renameIn(state: State): Rename;
}

/** The compiler finds uses of the old name only while the classes declare it. */
function undone(context: Context, undo: Rename, state: State): State {
  const paths = [...state.texts.keys()].filter((path) => declaresModel(state.model, path));
  return stateAfter(context, undo, state, rewrite(context, undo, state, paths));
}

/** Working a rename out takes seconds, in which an editor may save a file. */
function refuseIfEditedSince(root: string, texts: Texts): void {
  const [file] = [...readTexts(root)].find(([path, text]) => texts.get(path) !== text) ?? [];
  if (!file) return;
  const hint = "Nothing was changed. Run the command again.";
  throw new UserError([{ location: { file }, message: "it changed while the command ran", hint }]);
}

function reportList(heading: string, lines: string[]): void {
  if (lines.length > 0) console.log(`\n${heading}\n${lines.map((line) => `  ${line}`).join("\n")}`);
}

/** Carries a rename through the whole app, all or nothing. */
export function runRename(
  options: WriteOptions,
  requestFor: (model: Model, isMessage: IsMessage) => Request,
): Promise<void> {
  return changingApp(async (app, tools) => {
    const { root } = app;
    const found = { model: readModel(root), texts: readTexts(root) };
    const bundles = Object.values(readBundles(root, "app/i18n"));
    const request = requestFor(found.model, (key) =>
      bundles.some((each) => Object.hasOwn(each, key)),
    );
    const context = { ...tools, compiler: await Compiler.open(root) };
    try {
      const before = request.undo ? undone(context, request.undo, found) : found;
      const rename = request.renameIn(before);
      const outcome = await planChanges(app, context, rename, before);
      const settings = rename.settingsOf(app.settings);
      const files = renameFiles(root, before.model, outcome.model, rename.storedRenames());
      if (settings !== app.settings) {
        files.push(settingsFile(settings));
        await recordSecurity({ root, settings }, tools, outcome);
      }
      const changes = [...outcome.changes, ...(await new Comparison(tools).changesFor({ files }))];
      const doubts = doubtsAbout(context, rename, outcome);
      refuseIfEditedSince(root, found.texts);
      const written = await resolveConflicts(tools, changes, options);
      reportList("Check these yourself:", doubts.map(formatDiagnostic));
      reportList("Also:", rename.consequences(outcome.model));
      if (!written) return;
      writeTypes(app, tools.renderer, outcome.model);
      reportNext("sangreal test-app");
    } finally {
      context.compiler.close();
    }
  });
}
