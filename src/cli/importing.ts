import { planImport } from "../generators/imported.js";
import type { PlannedFile } from "../generators/plan.js";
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
): Promise<boolean> {
  reconcile(drafts.classes);
  for (const { notes } of drafts.classes)
    notes.sort((a, b) => (a.location.line ?? 0) - (b.location.line ?? 0));
  // Together with the classes that the app has already, they must make a model.
  const readsBack = (changes: Change[]): unknown =>
    readModel(
      tools.root,
      new Map(
        changes.flatMap(({ path, entry }) =>
          entry && path.endsWith(".ts") ? [[path, entry.text]] : [],
        ),
      ),
    );
  const changes = await applyPlan(
    tools,
    { files: [...planImport(drafts).files, ...others] },
    options,
    readsBack,
  );

  const notes = [...drafts.notes, ...drafts.classes.flatMap((draft) => draft.notes)];
  const classes = drafts.classes.filter(({ isPlain }) => !isPlain).length;
  console.log(
    `\n${counted(classes, "class", "classes")} imported${notes.length > 0 ? `, with ${counted(notes.length, "note")}:` : "."}`,
  );
  for (const note of notes) console.log(`  ${formatDiagnostic(note).replace(/\p{Cc}/gu, " ")}`);
  return changes !== undefined;
}
