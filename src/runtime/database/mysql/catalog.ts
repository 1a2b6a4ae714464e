import { sql, type RawBuilder } from "kysely";
import { named } from "../../../model/live-schema.js";
import { fitName } from "../../../model/names.js";
import type { SurveyedTable } from "../../../model/survey.js";
import { applyCheck, groupBy } from "../catalogs.js";
import type { Db } from "../ddl.js";
import { SEARCH_PREFIX } from "../search.js";
import { toColumn, type ColumnRow } from "./columns.js";

type Fields<Name extends string> = Record<Name | "owner" | "name", string>;

/** The invisible column that stands for another in an index that ignores case. */
export const caselessColumn = (name: string): string => fitName(`sangreal_lower__${name}`);

export async function readMysqlTables(
  db: Db,
  isMariaDb: boolean,
  only?: string,
): Promise<SurveyedTable[]> {
  const read = async <Row extends { owner: string }>(
    query: RawBuilder<Row>,
  ): Promise<Map<unknown, Row[]>> => groupBy((await query.execute(db)).rows, ({ owner }) => owner);
  const here = (prefix = "", schema = "table_schema"): RawBuilder<unknown> =>
    sql`${sql.raw(prefix + schema)} = database() ${only === undefined ? sql`` : sql`and ${sql.raw(prefix)}table_name = ${only}`}`;

  const notForSearch = sql`coalesce(locate(${SEARCH_PREFIX}, column_name), 0) <> 1`;

  const tables = await read(sql<Fields<"kind">>`
    select table_name as owner, table_type as kind from information_schema.tables where ${here()} order by table_name`);
  const columns = await read(sql<ColumnRow>`
    select table_name as owner, column_name as name, column_type as declared, is_nullable as optional, extra as extra,
      column_default as initial
    from information_schema.columns where ${here()} and ${notForSearch} order by ordinal_position`);
  const indexes = await read(sql<Fields<"part" | "repeats">>`
    select table_name as owner, index_name as name, column_name as part, non_unique as repeats
    from information_schema.statistics where ${here()} and ${notForSearch} order by index_name, seq_in_index`);
  const keys = await read(sql<Fields<"part" | "target" | "reference">>`
    select table_name as owner, constraint_name as name, column_name as part,
      if(referenced_table_schema = table_schema, referenced_table_name,
        concat(referenced_table_schema, '.', referenced_table_name)) as target,
      referenced_column_name as reference
    from information_schema.key_column_usage where ${here()} and referenced_table_name is not null
    order by constraint_name, ordinal_position`);
  const deletions = await read(sql<Fields<"rule">>`
    select table_name as owner, constraint_name as name, delete_rule as rule
    from information_schema.referential_constraints where ${here("", "constraint_schema")}`);
  const checked = isMariaDb
    ? sql``
    : sql`join information_schema.table_constraints using (constraint_schema, constraint_name)`;
  const checks = await read(sql<Fields<"clause">>`
    select table_name as owner, constraint_name as name, check_clause as clause
    from information_schema.check_constraints ${checked} where ${here("", "constraint_schema")}`);

  return [...tables].map(([name, [{ kind = "" } = {}]]) => {
    const byName = <Row extends { name: string }>(
      rows: Map<unknown, Row[]>,
    ): [unknown, Row[]][] => [...groupBy(rows.get(name) ?? [], (row) => row.name)];
    const found = columns.get(name) ?? [];
    const standsFor = new Map(found.map((row) => [caselessColumn(row.name), row.name]));
    const all = byName(indexes).map(([index, rows]) => ({
      name: String(index),
      columns: rows.map(({ part }) => standsFor.get(part) ?? part),
      ...(standsFor.has(rows[0]?.part ?? "") && { ignoreCase: true as const }),
      unique: Number(rows[0]?.repeats) === 0,
    }));
    const ruleOf = (key: unknown): string =>
      deletions.get(name)?.find((each) => each.name === key)?.rule ?? "";
    const table: SurveyedTable = {
      name: String(name),
      otherChecks: [],
      isView: kind.includes("VIEW"),
      columns: found
        .filter((row) => !standsFor.has(row.name))
        .map((row) => toColumn(row, isMariaDb)),
      primaryKey: all.find((index) => index.name === "PRIMARY")?.columns ?? [],
      indexes: all.filter((index) => index.name !== "PRIMARY" && index.columns.every(Boolean)),
      foreignKeys: byName(keys).map(([key, rows]) => ({
        name: String(key),
        columns: rows.map(({ part }) => part),
        table: rows[0]?.target ?? "",
        references: rows.map(({ reference }) => reference),
        cascade: ruleOf(key) === "CASCADE",
        ...(ruleOf(key).startsWith("SET") && { isReleased: true }),
      })),
    };
    for (const { name: check, clause } of checks.get(name) ?? []) {
      const column = named(table.columns, /`([^`]*)`/.exec(clause)?.[1] ?? "");
      // MariaDB's json is text with this check.
      if (column?.type === "text" && clause.startsWith("json_valid(")) column.type = "json";
      else
        applyCheck(
          table.otherChecks,
          column,
          check,
          isMariaDb ? clause : clause.replace(/\\(.)/g, "$1"),
          true,
        );
    }
    return table;
  });
}
