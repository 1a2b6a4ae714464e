import type { Faker } from "@faker-js/faker";
import { sizeLimits, type Rules } from "../../model/constraints/rules.js";
import { isCollection, uniqueGroup } from "../../model/members.js";
import type { Association, Reference } from "../../model/types.js";
import { entityNamed, entityOf, type Entity } from "../../runtime/records/entity.js";
import { findAll } from "../../runtime/records/query/finders.js";
import type { DomainRecord } from "../../runtime/records/record.js";
import { memoize } from "../../runtime/support/memoize.js";

const MAX_STORED_ROWS = 1000;

/** How many rows may refer to one target. */
function capacityOf(entity: Entity, reference: Reference): number {
  if (uniqueGroup(entity.spec, reference)?.length === 1) return 1;
  const target = entityNamed(reference.target);
  const inverse = target.members
    .filter(isCollection)
    .find(
      (each) => each.inverse === reference.name && entityNamed(each.target).family.includes(entity),
    );
  return inverse ? sizeLimits(target.rulesOf(inverse) as Rules).most : Infinity;
}

/** The records that new ones can refer to: some that were stored before, and all that were made. */
export class Pool {
  private readonly rows = new Map<Entity, DomainRecord[]>();
  private readonly uses = new Map<string, number>();

  constructor(private readonly faker: Faker) {}

  async rowsOf({ target }: Association): Promise<DomainRecord[]> {
    const entity = entityNamed(target);
    const rows = this.rows.get(entity) ?? (await findAll(entity, { max: MAX_STORED_ROWS }));
    return memoize(this.rows, entity, () => rows);
  }

  add(record: DomainRecord): void {
    for (const [{ family }, rows] of this.rows)
      if (family.includes(entityOf(record))) rows.push(record);
  }

  /** Notes that one more row refers to the target. */
  use(reference: Reference, target: DomainRecord): void {
    const key = useKey(reference, target);
    this.uses.set(key, (this.uses.get(key) ?? 0) + 1);
  }

  /** The targets that have room for another row, starting at any. */
  async *candidates(entity: Entity, member: Association): AsyncGenerator<DomainRecord> {
    const rows = await this.rowsOf(member);
    const capacity = member.kind === "reference" ? capacityOf(entity, member) : Infinity;
    const first = this.faker.number.int(Math.max(0, rows.length - 1));
    for (let index = 0; index < rows.length; index += 1) {
      const row = rows[(first + index) % rows.length];
      if (row && (this.uses.get(useKey(member, row)) ?? 0) < capacity) yield row;
    }
  }
}

function useKey({ declaredIn, name }: Association, { id }: DomainRecord): string {
  return `${declaredIn}.${name} ${id}`;
}
