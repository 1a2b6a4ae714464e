import { sql, type RawBuilder } from "kysely";
import { named, type LiveTable } from "../../../model/live-schema.js";
import { IGNORING_CASE, SORTING } from "../../../model/schema.js";
import type { Referrer, SurveyedTable } from "../../../model/survey.js";
import { applyCheck, groupBy } from "../catalogs.js";
import type { Db } from "../ddl.js";
import { SEARCH_PREFIX } from "../search.js";
import { namesIn, toColumn, type ColumnRow } from "./columns.js";

/** A constraint, or with the kind `i` or `u` an index. Lists of names are JSON. */
interface RuleRow {
  table: string;
  name: string;
  kind: string;
  columns: string | null;
  /** For an index of ours on an expression, the column in its expression. */
  clause: string;
}

type KeyRow = Record<"owner" | "name" | "columns" | "target" | "references" | "action", string> & {
  schema: string | null;
  readable: number;
  validated: number;
};

/** The schema in which the app works. */
export const HERE = sql`to_regnamespace(quote_ident(current_schema()))`;

const namesOf = (table: string, numbers: string): unknown => sql`(
  select json_agg(a.attname order by n.place) from unnest(${sql.raw(numbers)}) with ordinality n(number, place)
  join pg_attribute a on a.attrelid = ${sql.raw(table)} and a.attnum = n.number)`;

/**
 * The foreign keys from `c` to `f` that meet a condition. A partition's count as those of `root`,
 * its whole table. A target in another schema is named with it.
 */
export async function readForeignKeys(
  db: Db,
  condition: RawBuilder<unknown>,
): Promise<(Referrer & { name: string })[]> {
  const { rows } = await sql<KeyRow>`
    select root.relname as owner, k.conname as name, k.confdeltype::text as action, k.convalidated as validated,
      (select nspname from pg_namespace where oid = root.relnamespace and oid <> ${HERE}) as schema,
      concat((select nspname || '.' from pg_namespace where oid = f.relnamespace and oid <> ${HERE}), f.relname) as target,
      ${namesOf("c.oid", "k.conkey")} as columns, ${namesOf("f.oid", "k.confkey")} as "references",
      has_schema_privilege(root.relnamespace, 'usage') and has_table_privilege(root.oid, 'select') as readable
    from pg_constraint k join pg_class c on c.oid = k.conrelid join pg_class f on f.oid = k.confrelid
    join pg_class root on root.oid = coalesce(pg_partition_root(c.oid), c.oid)
    where k.contype = 'f' and k.conparentid = 0 and ${condition} order by name`.execute(db);
  return rows.map(({ owner, schema, name, columns, target, references, action, ...flags }) => ({
    owner,
    name,
    columns: namesIn(columns),
    table: target,
    references: namesIn(references),
    cascade: action === "c",
    ...(schema !== null && { schema }),
    ...(["n", "d"].includes(action) && { isReleased: true }),
    ...(!flags.readable && { isUnreadable: true }),
    ...(!flags.validated && { isUnchecked: true }),
  }));
}

export async function readPostgresTables(db: Db, only?: string): Promise<SurveyedTable[]> {
  const wanted = sql`c.relnamespace = ${HERE} and not c.relispartition
    and c.relname = coalesce(${only ?? null}, c.relname)`;
  const columns = await sql<ColumnRow>`
    select c.relname as "table", c.relkind as kind, a.attname as name, coalesce(b.typname, t.typname) as base,
      format_type(coalesce(b.oid, t.oid), greatest(a.atttypmod, t.typtypmod)) as declared, a.attnotnull as required,
      pg_get_expr(d.adbin, d.adrelid) as initial, a.attidentity as identity, a.attgenerated as generated,
      (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = t.oid) as labels
    from pg_class c
    join pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
    join pg_type t on t.oid = a.atttypid
    left join pg_type b on b.oid = t.typbasetype
    left join pg_attrdef d on d.adrelid = c.oid and d.adnum = a.attnum
    where c.relkind in ('r', 'p', 'v', 'm') and ${wanted} order by c.relname, a.attnum`.execute(db);
  const rules = await sql<RuleRow>`
    select c.relname as "table", k.conname as name, k.contype::text as kind, ${namesOf("c.oid", "k.conkey")} as columns,
      pg_get_constraintdef(k.oid) as clause
    from pg_constraint k join pg_class c on c.oid = k.conrelid
    where k.contype in ('p', 'c') and ${wanted}
    union all
    select c.relname, n.relname, case when i.indisunique then 'u' else 'i' end, ${namesOf("c.oid", "i.indkey")},
      (select min(a.attname::text) from pg_depend d join pg_attribute a on a.attrelid = c.oid and a.attnum = d.refobjsubid
        where i.indexprs is not null and d.classid = 'pg_class'::regclass and d.objid = n.oid
          and d.refobjid = c.oid and a.attnum <> all(i.indkey))
    from pg_index i join pg_class c on c.oid = i.indrelid join pg_class n on n.oid = i.indexrelid
    where not i.indisprimary and i.indpred is null and ${wanted}
      and (i.indexprs is null or split_part(n.relname::text, '__', 1) in (${IGNORING_CASE}, ${SORTING}))
    order by name`.execute(db);
  const keys = await readForeignKeys(
    db,
    sql`(${wanted} or (f.relnamespace = ${HERE} and root.relnamespace <> ${HERE}))`,
  );

  const rulesByTable = groupBy(rules.rows, ({ table }) => table);
  return [...groupBy(columns.rows, ({ table }) => table)].map(([name, rows]) => {
    const isView = ["v", "m"].includes(rows[0]?.kind ?? "");
    const table: SurveyedTable = {
      name: String(name),
      isView,
      columns: rows.filter((row) => !row.name.startsWith(SEARCH_PREFIX)).map(toColumn),
      primaryKey: [],
      foreignKeys: keys
        .filter(({ owner, schema }) => owner === name && !schema)
        .map(({ owner: _owner, ...key }) => key),
      outsideReferrers: keys.filter((key) => key.table === name && key.schema),
      indexes: [],
      otherChecks: [],
    };
    for (const rule of rulesByTable.get(name) ?? [])
      if (!rule.name.startsWith(SEARCH_PREFIX)) addRule(table, rule);
    return table;
  });
}

function addRule(table: LiveTable, { name, kind, columns: listed, clause }: RuleRow): void {
  const columns = namesIn(listed ?? "[]");
  if (kind === "p") table.primaryKey = columns;
  else if (kind === "u" && clause)
    table.indexes.push({ name, columns: [clause, ...columns], unique: true, ignoreCase: true });
  else if (kind === "i" && clause)
    table.indexes.push({ name, columns: [clause, ...columns], unique: false });
  else if (kind !== "c") table.indexes.push({ name, columns, unique: kind === "u" });
  else applyCheck(table.otherChecks, named(table.columns, columns[0] ?? ""), name, clause);
}
