import { isAssociation, isUpload, memberAt } from "../../../model/members.js";
import type { Collection, HasOne, Member, Property, Reference } from "../../../model/types.js";
import type { Row } from "../../database/dialect.js";
import { batches, columnList, keyIn, MAIN } from "../../database/fragments.js";
import { entityNamed, entityOf, type Entity } from "../entity.js";
import { NotLoadedError, QueryError } from "../errors.js";
import { idFromRow, keyColumnsOf, keyFromId } from "../ids.js";
import type { Include } from "../query-types.js";
import {
  membersSelection,
  ownerAlias,
  selectRecords,
  selectRows,
  toRecords,
} from "../query/select.js";
import type { DomainRecord, Id } from "../record.js";
import { readMember } from "../rows.js";
import { fieldsOf, isStored, stateOf } from "../state.js";
import { isLoaded, setOwn } from "../unloaded.js";
import { linkOf } from "./links.js";

/** How far a label or a validator may reach through associations. */
export const MAX_LOAD_DEPTH = 12;

/**
 * Loads associations or uploads of records already read, with one query for each name.
 *
 * @example
 * const races = await Race.list();
 * await load(races, "club");
 */
export async function load<Owner extends DomainRecord>(
  records: Owner | readonly Owner[],
  ...paths: Include<Owner>[]
): Promise<void> {
  const owners = [records].flat() as DomainRecord[];
  await loadLabels([...owners, ...(await loadPaths(owners, paths))]);
}

/** Gives every record that the paths reached. */
export async function loadPaths(
  records: DomainRecord[],
  paths: readonly string[],
): Promise<DomainRecord[]> {
  const reached: DomainRecord[][] = [];
  for (const path of paths) {
    let level = records;
    for (const name of path.split(".")) {
      const [first] = level;
      if (!first) break;
      const having = level.filter((record) => memberAt(entityOf(record).members, name));
      const member = entityOf(having[0] ?? first).member(name);
      if (!isAssociation(member) && !isUpload(member)) {
        throw new QueryError(
          `${member.declaredIn}.${name} is not an association: it is always loaded.`,
        );
      }
      await loadMember(having, member);
      const values = isAssociation(member)
        ? having.flatMap((each) => fieldsOf(each)[name] ?? [])
        : [];
      level = [...new Set(values as DomainRecord[])].filter((record) => !stateOf(record).isStub);
      reached.push(level);
    }
  }
  return reached.flat();
}

export async function loadMember(records: DomainRecord[], member: Member): Promise<void> {
  const missing = records.filter((record) => !isLoaded(record, member));
  if (member.kind === "reference") return loadReference(missing, member);
  for (const batch of batches(missing.filter(isStored))) {
    if (member.kind === "value") await loadUpload(batch, member);
    else if (member.kind !== "embedded") await loadMembers(batch, member);
  }
}

/** The records with the given ids, by the text of their id. */
export async function recordsById(entity: Entity, ids: Id[]): Promise<Map<string, DomainRecord>> {
  const keys = [...new Set(ids)]
    .map((id) => keyFromId(entity, id))
    .filter((key) => key !== undefined);
  const found = new Map<string, DomainRecord>();
  for (const batch of batches(keys)) {
    const condition = keyIn(MAIN, keyColumnsOf(entity), batch);
    for (const record of await selectRecords(entity, { condition }))
      found.set(String(record.id), record);
  }
  return found;
}

async function loadReference(records: DomainRecord[], { name, target }: Reference): Promise<void> {
  const idOf = (record: DomainRecord): Id | undefined =>
    (fieldsOf(record)[name] as DomainRecord | null)?.id;
  const found = await recordsById(
    entityNamed(target),
    records.flatMap((each) => idOf(each) ?? []),
  );
  for (const record of records) {
    const loaded = idOf(record) === undefined ? undefined : found.get(String(idOf(record)));
    if (loaded) setOwn(record, name, loaded);
  }
}

function keysOf(records: DomainRecord[]): unknown[][] {
  return records.map((record) => keyFromId(entityOf(record), record.id) ?? []);
}

async function loadUpload(records: DomainRecord[], property: Property): Promise<void> {
  const entity = entityNamed(entityOf(records[0] as DomainRecord).spec.root);
  const key = keyColumnsOf(entity);
  const condition = keyIn(MAIN, key, keysOf(records));
  const rows = await selectRows(entity, { condition }, columnList(MAIN, [...key, property.column]));
  const byId = new Map(rows.map((row) => [idFromRow(entity, row), row]));
  for (const record of records) {
    const row = Object.assign(stateOf(record).row as Row, byId.get(record.id));
    setOwn(record, property.name, readMember(entity, property, row));
  }
}

async function loadMembers(owners: DomainRecord[], member: Collection | HasOne): Promise<void> {
  const { target, reference, ownerColumns } = linkOf(member);
  const entity = entityOf(owners[0] as DomainRecord);
  const rows = await selectRows(target, (visible) =>
    membersSelection(member, keysOf(owners), visible),
  );
  const ownerAliases = ownerColumns.map((_, index) => ownerAlias(index));
  const groups = new Map(owners.map(({ id }): [unknown, DomainRecord[]] => [id, []]));
  for (const [index, record] of (await toRecords(target, rows)).entries()) {
    groups.get(idFromRow(entity, rows[index] as Row, ownerAliases))?.push(record);
  }
  for (const owner of owners) {
    const members = groups.get(owner.id) ?? [];
    if (reference) for (const each of members) setOwn(each, reference.name, owner);
    setOwn(owner, member.name, member.kind === "hasOne" ? (members[0] ?? null) : [...members]);
    (stateOf(owner).memberIds ??= new Map()).set(
      member.name,
      members.map(({ id }) => String(id)),
    );
  }
}

/** Loads whatever the records' `toString` turns out to need, one query for each step. */
export async function loadLabels(records: DomainRecord[]): Promise<void> {
  let unlabelled = records.filter((record) => {
    const entity = entityOf(record);
    return entity.spec.hasToString && entity.hasAssociations;
  });
  for (let step = 0; step < MAX_LOAD_DEPTH && unlabelled.length > 0; step += 1) {
    const needs = new Map<Member, Set<DomainRecord>>();
    unlabelled = unlabelled.filter((record) => {
      try {
        record.toString();
      } catch (error) {
        // Any other fault belongs to whoever asks for the label.
        if (!(error instanceof NotLoadedError)) return false;
        needs.set(
          error.member,
          (needs.get(error.member) ?? new Set<DomainRecord>()).add(error.record),
        );
        return true;
      }
      return false;
    });
    for (const [member, holders] of needs) await loadMember([...holders], member);
  }
}
