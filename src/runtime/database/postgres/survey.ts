import { sql } from "kysely";
import { named, sameNames, type LiveTable } from "../../../model/live-schema.js";
import { SORTING } from "../../../model/schema.js";
import type { Remark, Survey } from "../../../model/survey.js";
import type { Db } from "../ddl.js";
import { HERE, readForeignKeys } from "./catalog.js";

type Fields<Name extends string> = Record<Name, string>;

/** The bits of `pg_trigger.tgtype` for "before" and "insert". */
const BEFORE_INSERT = sql.lit(2 | 4);

export async function surveyPostgres(db: Db, tables: LiveTable[]): Promise<Survey> {
  const triggers = await sql<Fields<"table" | "name" | "body"> & { early: number }>`
    select c.relname as "table", t.tgname as name, t.tgtype & ${BEFORE_INSERT} = ${BEFORE_INSERT} as early,
      substring(pg_get_triggerdef(t.oid) from ' EXECUTE .*') || E';\n' || p.prosrc as body
    from pg_trigger t join pg_class c on c.oid = t.tgrelid join pg_proc p on p.oid = t.tgfoid
    where c.relnamespace = ${HERE} and not t.tgisinternal and t.tgenabled <> 'D' order by name`.execute(
    db,
  );
  const unfit = await sql<Remark>`
    select relname as "table", 'it is a foreign table' as message from pg_class
    where relnamespace = ${HERE} and relkind = 'f' and not relispartition
    union all
    select relname, 'it is a materialized view that has not been refreshed yet' from pg_class
    where relnamespace = ${HERE} and relkind = 'm' and not relispopulated
    union all
    select relname, 'this user may not read it' from pg_class
    where relnamespace = ${HERE} and relkind in ('r', 'p', 'v', 'm') and not relispartition
      and not has_table_privilege(oid, 'select')
    union all
    select c.relname, 'it belongs to the extension ' || e.extname from pg_class c
    join pg_depend d on d.classid = 'pg_class'::regclass and d.objid = c.oid and d.deptype = 'e'
    join pg_extension e on e.oid = d.refobjid
    where c.relnamespace = ${HERE} and c.relkind in ('r', 'p', 'v', 'm')
    union all
    select c.relname, 'its rows are read through ' || i.inhparent::regclass from pg_class c
    join pg_inherits i on i.inhrelid = c.oid
    where c.relnamespace = ${HERE} and c.relkind = 'r' and not c.relispartition
      and not exists (select from pg_index where indrelid = c.oid and indisprimary)`.execute(db);
  const remarks = await sql<Remark>`
    select c.relname as "table", message from pg_class c join (
      select indrelid as id, 'the partial or expression index ' || indexrelid::regclass || ' is left to the database' as message
      from pg_index join pg_class on oid = indexrelid
      where (indpred is not null or indexprs is not null) and not starts_with(relname::text, ${`${SORTING}__`})
      union all
      select conrelid, 'only the database checks the exclusion ' || conname from pg_constraint where contype = 'x'
      union all
      select ev_class, 'its rules are left to the database: ' || string_agg(rulename, ', ' order by rulename)
      from pg_rewrite where rulename <> '_RETURN' group by ev_class
      union all
      select oid, 'its row security is left to the database' from pg_class where relrowsecurity
      union all
      select oid, 'it is a materialized view, and the app does not refresh it' from pg_class where relkind = 'm'
      union all
      select inhparent, 'its partitions (' || count(*) || ') are read and written through it'
      from pg_inherits join pg_class on oid = inhrelid where relispartition group by inhparent
    ) found on found.id = c.oid where c.relnamespace = ${HERE} order by message`.execute(db);
  const schemas = await sql<Fields<"name" | "tables">>`
    select n.nspname as name, count(*) as tables from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relkind in ('r', 'p', 'v', 'm') and not c.relispartition and n.oid is distinct from ${HERE}
      and n.nspname !~ '^(pg_|information_schema$)' group by name order by name`.execute(db);
  return {
    triggers: triggers.rows.map(({ early, ...row }) => ({
      ...row,
      isBeforeInsert: Boolean(early),
    })),
    refreshed: [],
    unfit: unfit.rows,
    remarks: [...remarks.rows, ...(await liftPartitionKeys(db, tables))],
    otherSchemas: schemas.rows.map((row) => ({ name: row.name, tables: Number(row.tables) })),
  };
}

/** Gives each partitioned table the foreign keys that only its partitions declare. */
async function liftPartitionKeys(db: Db, tables: LiveTable[]): Promise<Remark[]> {
  const keys = await readForeignKeys(db, sql`c.relispartition and root.relnamespace = ${HERE}`);
  return keys.flatMap(({ owner, table, columns, references, cascade }) => {
    const parent = named(tables, owner);
    if (!parent || parent.foreignKeys.some((key) => sameNames(key.columns, columns))) return [];
    parent.foreignKeys.push({ table, columns, references, cascade });
    const message = `${columns.join(", ")} is taken to refer to ${table}, though only its partitions say so`;
    return [{ table: owner, message }];
  });
}
