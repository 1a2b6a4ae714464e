import { randomUUID } from "node:crypto";
import { viewsOf } from "../../model/build-schema.js";
import { named } from "../../model/live-schema.js";
import { fitName } from "../../model/names.js";
import type { Model } from "../../model/types.js";
import { currentDatabase } from "../database/connection.js";
import { run } from "../database/ddl.js";
import { allEntities, entityOf, type Entity } from "../records/entity.js";
import { ValidationError } from "../records/errors.js";
import { idFromRow, keyColumnsOf } from "../records/ids.js";
import { insertRow, readViewFrom } from "../records/layout.js";
import type { DomainRecord } from "../records/record.js";
import { rowFromRecord } from "../records/rows.js";
import { readBack } from "../records/saving/read-back.js";
import { validate } from "../records/saving/validate.js";
import { fieldsOf, stateOf } from "../records/state.js";

// A test cannot insert into a view, and its database may not have the view at all. So each view has
// a table that stands in for it where it is missing, and once a fixture has given it a row.

const standInFor = (view: string): string => fitName(`sangreal_view_${view}`);
const viewClasses = (): Entity[] => allEntities().filter(({ spec, table }) => spec.isView && table);

let missing = new Set<Entity>();
let lastId = 0;

/** Gives the names of the tables that it made. */
export async function createStandIns(model: Model): Promise<string[]> {
  const tables = viewsOf(model).map((view) => ({ ...view, name: standInFor(view.name) }));
  const names = tables.map(({ name }) => name);
  if (names.length === 0) return names;
  const { kysely, ddl } = currentDatabase();
  const existing = await ddl.readTables(kysely);
  missing = new Set(viewClasses().filter(({ table }) => !named(existing, table)));
  await ddl.atomically(kysely, async (db) => {
    await ddl.dropTables(db, names);
    await run(db, ...ddl.creation(tables));
  });
  return names;
}

export function resetStandIns(): void {
  lastId = 0;
  for (const view of viewClasses())
    readViewFrom(view, missing.has(view) ? standInFor(view.table) : undefined);
}

export async function storeInStandIn(record: DomainRecord): Promise<void> {
  const errors = await validate(record);
  if (errors.length > 0) throw new ValidationError(record, errors);
  const view = entityOf(record);
  const { key } = view.spec;
  const row = rowFromRecord(record, view.members);
  for (const column of key.members.length === 0 ? keyColumnsOf(view) : [])
    row[column] = key.kind === "uuid" ? randomUUID() : (lastId += 1);
  readViewFrom(view, standInFor(view.table));
  await insertRow(standInFor(view.table), row);
  stateOf(record).row = row;
  fieldsOf(record).id = idFromRow(view, row);
  await readBack(record);
}
