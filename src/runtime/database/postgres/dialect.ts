import { sql } from "kysely";
import { codeOf } from "../../../model/diagnostics.js";
import type { Dialect, Sql } from "../dialect.js";
import { postgresSorting } from "./sorting.js";
import { caseCollation, textRules } from "./text.js";

const VIOLATIONS: Partial<Record<string, ReturnType<Dialect["violationIn"]>>> = {
  23505: "unique",
  23503: "foreignKey",
  23001: "foreignKey",
  23514: "check",
  // Null in a column that the class takes to be optional.
  23502: "check",
  // A value too long, too large or malformed for a column that was not made here.
  22001: "check",
  22003: "check",
  22007: "check",
  22008: "check",
  22015: "check",
  22026: "check",
  "2200N": "check",
  "22P02": "check",
  "22P05": "check",
};

const quick: Dialect["quick"] = {
  like: (text, pattern) => sql`upper(${text}::text collate "C") like ${pattern}`,
  isBeyondAscii: (text) => sql`length(${text}::text) <> octet_length(${text}::text)`,
  has: (text, letter) => sql`strpos(${text}::text collate "C", ${sql.lit(letter)}) > 0`,
};

export function postgresDialect(encoding: string, hasIcu: boolean): Dialect {
  const lower = (text: Sql): Sql =>
    sql`lower(${text}::text collate ${sql.id(caseCollation(hasIcu))})`;
  const rules = textRules(encoding, hasIcu);
  return {
    ...rules,
    equalsIgnoringCase: (text, value) => sql`${lower(text)} = ${lower(sql`${value}`)}`,
    sorting: postgresSorting(rules.textOrder),
    like: (text, pattern) => sql`(${text})::text like ${pattern}`,
    ...(encoding === "UTF8" && { quick }),
    matches: (text, pattern) => sql`${text} ~ ${pattern}`,
    listContains: (list, item) => sql`jsonb_exists(${list}::jsonb, ${item})`,
    listLength: (list) => sql`json_array_length(${list}::json)`,
    gatherList: (value, order) => sql`json_agg(${value}${order ? sql` order by ${order}` : sql``})`,
    gatherMap: (key, value) => sql`json_object_agg(${key}, ${value})`,
    nulls: { asc: " nulls first", desc: " nulls last" },
    emptyRow: "default values",
    onConflict: (key) => `on conflict (${key}) do update set`,
    needsReturning: true,
    async nextInSequence(db, name) {
      const found = sql`select 1 from pg_class where relkind = 'S' and relname = ${name} and pg_table_is_visible(oid)`;
      const { rows } = await found.execute(db);
      return rows.length > 0 ? sql`select nextval(quote_ident(${name})) as id` : undefined;
    },
    // Before partitions could be declared, a rule or a trigger sent each row to a child table.
    async lastDivertedId(db, table, column) {
      const { rows } = await sql<{ name: string | null }>`
        select coalesce(s.oid::regclass::text, pg_get_serial_sequence(t.oid::regclass::text, a.attname)) as name
        from pg_class t
        join pg_attribute a on a.attrelid = t.oid and a.attname = ${column}
        left join pg_attrdef d on d.adrelid = t.oid and d.adnum = a.attnum
        left join pg_depend p on p.classid = 'pg_attrdef'::regclass and p.objid = d.oid
          and p.refclassid = 'pg_class'::regclass and p.refobjid <> t.oid
        left join pg_class s on s.oid = p.refobjid and s.relkind = 'S'
        where t.oid = to_regclass(quote_ident(${table})) and t.relkind = 'r'
          and (t.relhasrules or t.relhassubclass)`.execute(db);
      const name = rows[0]?.name;
      return name ? sql`select currval(${name}::regclass) as id` : undefined;
    },
    misfitsIn: () => undefined,
    violationIn: (error) => VIOLATIONS[String(codeOf(error))],
    isMismatch: (error) => ["22003", "22P02", "22P05"].includes(String(codeOf(error))),
  };
}
