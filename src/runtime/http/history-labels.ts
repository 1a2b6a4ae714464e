import type { Association } from "../../model/types.js";
import { entityLabel } from "../i18n/labels.js";
import { recordsById } from "../records/associations/include.js";
import { labelOf, type Domain } from "../records/domain.js";
import { entityNamed, type Entity } from "../records/entity.js";
import type { Id } from "../records/record.js";
import { isScoped, scopeRulesOf } from "../records/scopes/rules.js";
import { restrictedViewer, unscoped } from "../records/scopes/viewer.js";

/** The labels of the rows that changes name. One that is out of the reader's sight has none. */
export class Labels {
  private readonly byClass = new Map<string, Map<string, string>>();
  private readonly deleted = new Set<string>();

  async load(named: { target: string; ids: Id[] }[]): Promise<void> {
    for (const target of new Set(named.map((each) => each.target))) {
      const entity = entityNamed(target);
      const ids = named.flatMap((each) => (each.target === target ? each.ids.map(String) : []));
      const visible = await recordsById(entity, ids);
      const others = ids.filter((id) => !visible.has(id));
      const hidden = await unscoped(() => recordsById(entity, others));
      const labels = new Map([...visible].map(([id, each]) => [id, labelOf(each as Domain)]));
      for (const id of others.filter((each) => !hidden.has(each))) {
        labels.set(id, `${entityLabel(entity)} ${id}`);
        this.deleted.add(`${target} ${id}`);
      }
      this.byClass.set(target, labels);
    }
  }

  of({ target }: Association, id: Id): string | undefined {
    return this.byClass.get(target)?.get(String(id));
  }

  /** Whom a deleted row was for cannot be asked any more, unless its owner alone decided that. */
  showsValuesOf(collection: Association, id: string): boolean {
    if (!this.deleted.has(`${collection.target} ${id}`))
      return this.of(collection, id) !== undefined;
    const inverse = "inverse" in collection ? collection.inverse : undefined;
    const followsOwner = (entity: Entity): boolean =>
      !entity.spec.hasScope &&
      (entity.spec.scopedBy?.to !== "user" || entity.spec.scopedBy.path[0] === inverse) &&
      scopeRulesOf(entity).owners.every(
        ({ name, target }) => name === inverse || !isScoped(entityNamed(target)),
      );
    return !restrictedViewer() || entityNamed(collection.target).family.every(followsOwner);
  }
}
