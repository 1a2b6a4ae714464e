import { entityLabel } from "../../i18n/labels.js";
import { loadLabels, recordsById } from "../../records/associations/include.js";
import { labelOf, type Domain } from "../../records/domain.js";
import { entityOf, type Entity } from "../../records/entity.js";
import { count } from "../../records/query/finders.js";
import { streamAll } from "../../records/query/stream.js";
import { memoize } from "../../support/memoize.js";
import { MAX_ROWS } from "./limits.js";
import { excerpt, Refusal } from "./report.js";

const MAX_IDS_NAMED = 5;

/** Records by their label in lower case. A label comes from `toString`, so no query can find it. */
type Index = Map<string, { id: string; label: string }[]>;

const tidy = (text: string): string => text.normalize().replace(/\s+/g, " ");

function enter(index: Index, record: Domain): void {
  const label = tidy(labelOf(record));
  memoize(index, label.toLowerCase(), () => []).push({ id: String(record.id), label });
}

async function indexOf(target: Entity): Promise<Index | undefined> {
  if ((await count(target, {})) > MAX_ROWS) return undefined;
  const index: Index = new Map();
  for await (const records of streamAll(target, {}))
    for (const record of records) enter(index, record);
  return index;
}

/** Finds the records that cells name, among those that the visitor may see. */
export class References {
  private readonly indexes = new Map<Entity, Index | undefined>();
  private readonly existing = new Map<Entity, Map<string, boolean>>();

  /** The id that a label, an id or `#` and an id stands for. Validation reports one that is unknown. */
  async idFor(target: Entity, text: string): Promise<string> {
    if (text.startsWith("#") && (await this.exists(target, text.slice(1)))) return text.slice(1);
    if (!this.indexes.has(target)) this.indexes.set(target, await indexOf(target));
    const index = this.indexes.get(target);
    if (!index) throw new Refusal("tooManyLabels", entityLabel(target));
    const label = tidy(text);
    const similar = index.get(label.toLowerCase()) ?? [];
    const exact = similar.filter((each) => each.label === label);
    const ids = new Set((exact.length > 0 ? exact : similar).map(({ id }) => id));
    if (ids.size > 0 && (await this.exists(target, text))) ids.add(text);
    const [id = text, other] = ids;
    if (other === undefined) return id;
    const some = [...ids].slice(0, MAX_IDS_NAMED).map((each) => `#${each}`);
    throw new Refusal("ambiguousReference", excerpt(text), entityLabel(target), some.join(", "));
  }

  /** Lets later rows refer to one that was just saved. */
  async add(record: Domain): Promise<void> {
    for (const [target, index] of this.indexes) {
      if (!index || !target.family.includes(entityOf(record))) continue;
      await loadLabels([record]);
      enter(index, record);
      this.existing.get(target)?.delete(String(record.id));
    }
  }

  private async exists(target: Entity, id: string): Promise<boolean> {
    const known = memoize(this.existing, target, () => new Map<string, boolean>());
    if (!known.has(id)) known.set(id, (await recordsById(target, [id])).size > 0);
    return known.get(id) === true;
  }
}
