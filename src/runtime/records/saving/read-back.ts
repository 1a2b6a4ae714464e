import { sql } from "kysely";
import { isProperty, isWritten } from "../../../model/members.js";
import { execute, onRollback } from "../../database/connection.js";
import { columnList, keyIn, MAIN } from "../../database/fragments.js";
import { entityOf } from "../entity.js";
import { keyColumnsOf, keyFromId } from "../ids.js";
import { rowsAs } from "../layout.js";
import type { DomainRecord } from "../record.js";
import { readMember } from "../rows.js";
import { fieldsOf, stateOf } from "../state.js";

/** Gives a record that was just saved the values that the database has the last word on. */
export async function readBack(record: DomainRecord): Promise<void> {
  const entity = entityOf(record);
  const properties = entity.members
    .filter(isProperty)
    .filter((each) => !isWritten(each, false) || !isWritten(each, true));
  if (properties.length === 0) return;
  const key = keyFromId(entity, record.id);
  const columns = columnList(
    MAIN,
    properties.map(({ column }) => column),
  );
  const isOwn = keyIn(MAIN, keyColumnsOf(entity), key ? [key] : []);
  const { rows } = await execute(
    sql`select ${columns} from ${rowsAs(entity, MAIN)} where ${isOwn}`,
  );
  const [row] = rows;
  if (!row) return;
  const fields = fieldsOf(record);
  const before = Object.fromEntries(properties.map(({ name }) => [name, fields[name]]));
  onRollback(() => Object.assign(record, before));
  stateOf(record).row = { ...stateOf(record).row, ...row };
  for (const property of properties) fields[property.name] = readMember(entity, property, row);
}
