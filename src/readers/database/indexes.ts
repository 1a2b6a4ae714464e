import { constrain, type ClassDraft, type FieldDraft } from "../../model/drafts/draft.js";
import type { LiveTable } from "../../model/live-schema.js";
import { isSortIndex } from "../../model/schema.js";

/** Turns a table's indexes into `unique` constraints and `index` mappings. */
export function readIndexes(
  { indexes, primaryKey }: LiveTable,
  draft: ClassDraft,
  fieldOf: (column: string) => FieldDraft | undefined,
): void {
  for (const { name, columns: all, unique } of indexes) {
    const isSorting = isSortIndex({ name });
    // The id only breaks a sort index's ties.
    const columns = all.filter(
      (each, place) => !isSorting || place === 0 || !primaryKey.includes(each),
    );
    const members = columns.map(fieldOf);
    const fields = [...new Set(members)].filter((each) => each !== undefined);
    const [first] = fields;
    if (!first || members.includes(undefined)) continue;
    const lead = fields.find((each) => !draft.constraints.get(each.name)?.has("unique"));
    const scope = fields.filter((each) => each !== lead).map((each) => each.name);
    if (unique && !lead)
      draft.notes.push({
        location: draft.location,
        message: `the unique index ${name} is checked only by the database`,
      });
    else if (unique && lead && (scope.length > 0 || lead.type.kind === "value"))
      constrain(draft, lead.name, "unique", scope.length > 1 ? scope : (scope[0] ?? true));
    else if (!unique && fields.length === 1 && first.type.kind === "value")
      first.mapping.index = isSorting || name.startsWith("ix__") || name;
  }
}
