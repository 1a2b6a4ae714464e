import { sql } from "kysely";
import { columnsOf, uniqueGroup } from "../../../model/members.js";
import type { Association, Member } from "../../../model/types.js";
import { currentKysely, dialect } from "../../database/connection.js";
import type { Sql } from "../../database/dialect.js";
import { allOf, column as columnAt, keyIn, MAIN } from "../../database/fragments.js";
import { recordsById } from "../associations/include.js";
import { entityNamed, entityOf, type Entity } from "../entity.js";
import { idFromRow, keyColumnsOf, keyFromId } from "../ids.js";
import { tableWith } from "../layout.js";
import { countRows } from "../query/select.js";
import type { DomainRecord } from "../record.js";
import { changedColumns, rowFromRecord } from "../rows.js";
import { fieldsOf, stateOf } from "../state.js";

// The checks that ask the database.

const caselessSearches = new WeakMap<Member, ((value: string) => Sql) | undefined>();

async function equalsIgnoringCase(entity: Entity, member: Member, value: string): Promise<Sql> {
  const [name = ""] = columnsOf(member);
  if (!caselessSearches.has(member)) {
    const table = tableWith(entity, [name]);
    caselessSearches.set(member, await dialect().caselessSearch?.(currentKysely(), table, name));
  }
  const [search, text] = [caselessSearches.get(member), columnAt(MAIN, name)];
  return search ? sql`${text} in (${search(value)})` : dialect().equalsIgnoringCase(text, value);
}

export async function breaksUniqueness(record: DomainRecord, member: Member): Promise<boolean> {
  const entity = entityOf(record);
  const group = uniqueGroup(entity.spec, member)?.map((path) => entity.member(path));
  if (!group) return false;
  const topNames = new Set(group.flatMap(({ path }) => path.split(".", 1)));
  const tops = [...topNames].map((name) => entity.member(name));
  const columns = group.flatMap(columnsOf);
  const changed = changedColumns(record, tops);
  if (!columns.some((column) => column in changed)) return false;
  const { row } = stateOf(record);
  const current = { ...row, ...rowFromRecord(record, tops) };
  const values = columns.map((column) => current[column]);
  // As in SQL, an absent value clashes with nothing.
  if (values.some((value) => value == null)) return false;
  const ownKey = row && keyFromId(entity, idFromRow(entity, row));
  const caseless = member.constraints.ignoreCase
    ? await equalsIgnoringCase(entity, member, String(values[0]))
    : undefined;
  const condition = allOf([
    ...columns.map((name, place) =>
      place === 0 && caseless ? caseless : keyIn(MAIN, [name], [[values[place]]]),
    ),
    ownKey && sql`not ${keyIn(MAIN, keyColumnsOf(entity), [ownKey])}`,
  ]);
  return (await countRows(entityNamed(entity.spec.root), { condition })) > 0;
}

/** Replaces each bare id among `records` by its record; false if one of them does not exist. */
export async function resolveStubs(
  owner: DomainRecord,
  member: Association,
  records: DomainRecord[],
): Promise<boolean> {
  const stubs = new Set(records.filter((record) => stateOf(record).isStub));
  if (stubs.size === 0) return true;
  const found = await recordsById(
    entityNamed(member.target),
    [...stubs].map(({ id }) => id),
  );
  const resolved = (record: DomainRecord): DomainRecord =>
    (stubs.has(record) ? found.get(String(record.id)) : undefined) ?? record;
  const pending = stateOf(owner).pending?.get(member.name);
  if (Object.hasOwn(owner, member.name)) {
    const value = fieldsOf(owner)[member.name] as DomainRecord | DomainRecord[];
    fieldsOf(owner)[member.name] = Array.isArray(value) ? value.map(resolved) : resolved(value);
  } else if (pending) pending.add = pending.add.map(resolved);
  return [...stubs].every(({ id }) => found.has(String(id)));
}
