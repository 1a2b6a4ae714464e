import { planImport } from "../generators/imported.js";
import type { Plan, PlannedFile } from "../generators/plan.js";
import { formatDiagnostic } from "../model/diagnostics.js";
import type { Drafts } from "../model/drafts/draft.js";
import { reconcile } from "../model/drafts/reconcile.js";
import { readModel } from "../readers/typescript/domain.js";
import type { Change, Tools } from "../workspace/changes.js";
import type { WriteOptions } from "./command.js";
import { counted } from "./reporter.js";
import { applyPlan } from "./writing.js";

/** Writes drafts as classes, and reports what they lack. Says whether it wrote them. */
export async function importDrafts(
  tools: Tools,
  drafts: Drafts,
  options: WriteOptions,
  others: PlannedFile[] = [],
  plan = (sound: Drafts): Plan | Promise<Plan> => planImport(sound),
): Promise<boolean> {
  reconcile(drafts.classes);
  for (const { notes } of drafts.classes)
    notes.sort((a, b) => (a.location.line ?? 0) - (b.location.line ?? 0));
  // Together with the classes that the app has already, they must make a model.
  const readsBack = (changes: Change[]): unknown =>
    readModel(
      tools.root,
      new Map(
        changes.flatMap(({ path, verb, after, before, entry }) => {
          const text = verb === "conflict" ? entry?.text : (after ?? before?.text);
          return typeof text === "string" && path.endsWith(".ts") ? [[path, text]] : [];
        }),
      ),
    );
  const changes = await applyPlan(
    tools,
    { files: [...(await plan(drafts)).files, ...others] },
    options,
    readsBack,
  );

  const notes = [...drafts.notes, ...drafts.classes.flatMap((draft) => draft.notes)];
  const classes = drafts.classes.filter(({ isPlain }) => !isPlain).length;
  console.log(
    `\n${counted(classes, "class", "classes")} imported${notes.length > 0 ? `, with ${counted(notes.length, "note")}:` : "."}`,
  );
  for (const note of notes) console.log(`  ${formatDiagnostic(note).replace(/[\p{Cc} ]+/gu, " ")}`);
  return changes !== undefined;
}
