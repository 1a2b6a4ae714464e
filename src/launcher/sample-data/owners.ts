import { isReference, lineage } from "../../model/members.js";
import type { Reference } from "../../model/types.js";
import { loadMember } from "../../runtime/records/associations/include.js";
import { entityOf, type Entity } from "../../runtime/records/entity.js";
import type { DomainRecord, Id } from "../../runtime/records/record.js";
import { fieldsOf } from "../../runtime/records/state.js";

/** Whom a row belongs to. A shared row has neither; null is the tenant of a user who has none. */
export interface Owners {
  tenant?: Id | null;
  user?: Id | null;
}

const KINDS = ["tenant", "user"] as const;

export function isKind({ model, name }: Entity, kind: keyof Owners): boolean {
  return lineage(model, name).includes(model.security?.[kind] ?? "");
}

/** Whether one row could belong to both. */
export function agree(a: Owners, b: Owners): boolean {
  return KINDS.every(
    (kind) => a[kind] === undefined || b[kind] === undefined || a[kind] === b[kind],
  );
}

/** Whether whoever sees a row of `own` also sees one of `other`. */
export function covers(own: Owners, other: Owners): boolean {
  return KINDS.every((kind) => other[kind] === undefined || own[kind] === other[kind]);
}

/** Whether the row takes its owners from what this reference leads to. */
export function passesOwners({ spec }: Entity, { name, owned }: Reference): boolean {
  return owned || spec.scopedBy?.path[0] === name;
}

async function follow(record: DomainRecord, name: string): Promise<DomainRecord | undefined> {
  await loadMember([record], entityOf(record).member(name));
  return (fieldsOf(record)[name] as DomainRecord | null) ?? undefined;
}

/** Works out the owners of rows, each once. */
export class Ownership {
  private readonly known = new Map<string, Owners>();

  /** A user is not among their own owners: all of their tenant may refer to them. */
  async of(record: DomainRecord): Promise<Owners> {
    const entity = entityOf(record);
    if (!entity.model.security) return {};
    if (isKind(entity, "tenant")) return { tenant: record.id };
    const key = `${entity.spec.root} ${record.id}`;
    const known = this.known.get(key);
    if (known) return known;
    // Noted first, since rows may own each other in a circle.
    const owners: Owners = entity.spec.scopedBy ? { [entity.spec.scopedBy.to]: null } : {};
    this.known.set(key, owners);
    for (const reference of entity.members.filter(isReference)) {
      const target = passesOwners(entity, reference) && (await follow(record, reference.name));
      if (target) Object.assign(owners, await this.through(entity, reference, target));
    }
    return owners;
  }

  /** The owners that come with a target of this reference. */
  async through(entity: Entity, { name }: Reference, target: DomainRecord): Promise<Owners> {
    const { scopedBy } = entity.spec;
    const owners = await this.of(target);
    if (scopedBy?.path[0] !== name) return owners;
    let end: DomainRecord | undefined = target;
    for (const step of scopedBy.path.slice(1)) end = end && (await follow(end, step));
    return { ...owners, ...(end && (await this.of(end))), [scopedBy.to]: end?.id ?? null };
  }
}
