import { isAssociation } from "../../../model/members.js";
import type { Member } from "../../../model/types.js";
import { memoize } from "../../support/memoize.js";
import { entityOf } from "../entity.js";
import { NotLoadedError } from "../errors.js";
import type { DomainRecord } from "../record.js";
import { fieldsOf, stateOf } from "../state.js";
import { isLoaded } from "../unloaded.js";
import { loadMember } from "./include.js";

/** Each step follows one more association, or one more level of a tree. */
const MAX_STEPS = 50;

export interface Reading {
  record: DomainRecord;
  read(): unknown;
}

/**
 * Loads whatever the readings turn out to need. What one record lacks is loaded for all of its kind
 * that are in reach, so a loop over lines costs one query for their products, not one for each.
 */
export async function loadOnDemand(readings: Reading[]): Promise<void> {
  const tried = new Map<string, Set<DomainRecord>>();
  let waiting = readings;
  for (let step = 0; step < MAX_STEPS && waiting.length > 0; step += 1) {
    const needs = new Map<string, Member>();
    waiting = waiting.filter((reading) => {
      const missing = missingFor(reading);
      if (!missing) return false;
      const key = keyOf(missing.record, missing.member);
      // A reference to a row that is gone stays unloaded.
      if (tried.get(key)?.has(missing.record)) return false;
      needs.set(key, missing.member);
      return true;
    });
    const reached = inReach(waiting.map(({ record }) => record));
    for (const [key, member] of needs) {
      const holders = reached.filter((record) =>
        entityOf(record).members.some(
          (each) => each.name === member.name && keyOf(record, each) === key,
        ),
      );
      await loadMember(holders, member);
      for (const holder of holders) memoize(tried, key, () => new Set()).add(holder);
    }
  }
}

/** The same for a member in every class that shares its table. */
function keyOf(record: DomainRecord, { declaredIn, name }: Member): string {
  return `${entityOf(record).spec.root} ${declaredIn}.${name}`;
}

function missingFor({ read }: Reading): NotLoadedError | undefined {
  try {
    read();
  } catch (error) {
    // Any other fault belongs to whoever uses the value.
    if (error instanceof NotLoadedError) return error;
  }
  return undefined;
}

/** The records, and all that their loaded associations lead to. */
function inReach(records: DomainRecord[]): DomainRecord[] {
  const reached = new Set(records);
  for (const record of reached) {
    for (const member of entityOf(record).members) {
      if (!isAssociation(member) || !isLoaded(record, member)) continue;
      const targets = [fieldsOf(record)[member.name] ?? []].flat() as DomainRecord[];
      for (const target of targets) if (!stateOf(target).isStub) reached.add(target);
    }
  }
  return [...reached];
}
