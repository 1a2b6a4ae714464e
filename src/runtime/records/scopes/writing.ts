import { isReference, lineage } from "../../../model/members.js";
import type { Reference } from "../../../model/types.js";
import { recordsById } from "../associations/include.js";
import { entityNamed, entityOf } from "../entity.js";
import type { DomainRecord } from "../record.js";
import { fieldsOf, isStored, stateOf } from "../state.js";
import { idsOutOfSight } from "./hidden-references.js";
import { isScoped } from "./rules.js";
import { restrictedViewer, unscoped, VIEWER } from "./viewer.js";

function scopeReferenceOf(record: DomainRecord): Reference | undefined {
  return entityOf(record)
    .members.filter(isReference)
    .find(({ isScope }) => isScope);
}

/** Gives a new record to the viewer's tenant, or to the viewer, unless code or a choice has given it to another. */
export async function fillScope(record: DomainRecord): Promise<void> {
  const reference = scopeReferenceOf(record);
  if (!reference || isStored(record) || fieldsOf(record)[reference.name] != null) return;
  // Someone who is offered the choice may choose none.
  if (reference.optional && !restrictedViewer()) return;
  const viewer = VIEWER.find()?.();
  const id = entityOf(record).spec.scopedBy?.to === "tenant" ? viewer?.tenant : viewer?.userId;
  if (id === undefined) return;
  const [owner] = (await unscoped(() => recordsById(entityNamed(reference.target), [id]))).values();
  if (owner) fieldsOf(record)[reference.name] = owner;
}

/**
 * Whether the visitor may say whom a record belongs to. Only someone who sees every tenant may, and
 * only while it has no owner, since what it refers to would stay behind. A user can be moved at any time.
 *
 * @example
 * {mayChooseScope(invoice) && <ReferenceField record={invoice} name="company" />}
 */
export function mayChooseScope(record: DomainRecord): boolean {
  const reference = scopeReferenceOf(record);
  if (!reference || restrictedViewer()) return false;
  const { model, name } = entityOf(record);
  const { row } = stateOf(record);
  const isUser = lineage(model, name).includes(model.security?.user ?? "");
  return isUser || reference.columns.every((column) => row?.[column] == null);
}

export async function isOutOfSight(record: DomainRecord): Promise<boolean> {
  const entity = entityOf(record);
  return isScoped(entity) && (await idsOutOfSight(entity, [record.id])).size > 0;
}
