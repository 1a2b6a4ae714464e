import { sql } from "kysely";
import { itemAt } from "../../../model/arrays.js";
import { named, sameNames, type LiveColumn } from "../../../model/live-schema.js";
import { IGNORING_CASE, isSortIndex, type Index } from "../../../model/schema.js";
import type { SurveyedTable } from "../../../model/survey.js";
import { applyCheck, groupBy } from "../catalogs.js";
import type { Db } from "../ddl.js";
import { SEARCH_PREFIX } from "../search.js";
import { toColumn, type ColumnRow } from "./columns.js";
import { bracketsAfter, constraintIn, parseDefinition, tokensOf, unquote } from "./definition.js";

type Fields<Name extends string> = Record<Name, string>;

/** None if the view is broken, which SQLite finds out only when it is used. */
async function viewColumns(db: Db, name: string): Promise<LiveColumn[]> {
  try {
    const { rows } = await sql<ColumnRow>`select * from pragma_table_xinfo(${name})`.execute(db);
    return rows.map((row) => toColumn(row, false));
  } catch {
    return [];
  }
}

async function readTable(
  db: Db,
  { name, type, sql: definition }: Fields<"name" | "type" | "sql">,
): Promise<SurveyedTable> {
  if (type === "view" || /^create virtual/i.test(definition)) {
    return {
      name,
      isView: true,
      columns: type === "view" ? await viewColumns(db, name) : [],
      primaryKey: [],
      foreignKeys: [],
      indexes: [],
      otherChecks: [],
    };
  }
  const { rows } = await sql<ColumnRow>`select * from pragma_table_xinfo(${name})`.execute(db);
  const key = rows.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk);
  const { parts, options } = parseDefinition(definition);
  const isRowId = (row: ColumnRow): boolean =>
    key.length === 1 &&
    row === key[0] &&
    row.type.toLowerCase() === "integer" &&
    !/without/i.test(options);
  const columns = rows.map((row) => toColumn(row, isRowId(row)));
  const otherChecks: string[] = [];
  for (const part of parts) {
    const [clause = ""] = bracketsAfter(part, "check") ?? [];
    const column = tokensOf(clause)
      .filter((token) => token[0] !== "'")
      .map((token) => named(columns, unquote(token)))
      .findLast(Boolean);
    if (clause) applyCheck(otherChecks, column, constraintIn(part), clause);
  }

  const keys = await sql<Fields<"id" | "table" | "from" | "to" | "on_delete">>`
    select k.id, k."table", k."from", k.on_delete,
      coalesce(k."to", (select name from pragma_table_info(k."table") where pk = k.seq + 1)) as "to"
    from pragma_foreign_key_list(${name}) k order by k.id desc, k.seq`.execute(db);
  return {
    name,
    isView: false,
    otherChecks,
    columns,
    primaryKey: key.map((row) => row.name),
    foreignKeys: [...groupBy(keys.rows, ({ id }) => id).values()].map((group) => {
      const from = group.map((row) => named(columns, row.from)?.name ?? row.from);
      const part = parts.find((each) => isForeignKeyOn(each, from));
      const [{ table = "", on_delete: action } = {}] = group as Partial<(typeof group)[number]>[];
      return {
        name: part && constraintIn(part),
        columns: from,
        table,
        references: group.map(({ to }) => to),
        cascade: action === "CASCADE",
        ...(action?.startsWith("SET") && { isReleased: true }),
      };
    }),
    indexes: await readIndexes(db, name),
  };
}

type IndexRow = Fields<"name"> & Record<"column" | "sql", string | null> & { unique: number };

/** Of those on expressions, only the sort indexes. */
async function readIndexes(db: Db, table: string): Promise<Index[]> {
  const { rows } = await sql<IndexRow>`
    select i.name, i."unique", c.name as "column", (select sql from sqlite_master where type = 'index' and name = i.name) as sql
    from pragma_index_list(${table}) i, pragma_index_info(i.name) c
    where i.origin <> 'pk' and not i.partial order by i.name, c.seqno`.execute(db);
  return [...groupBy(rows, ({ name }) => name).values()].flatMap((group) => {
    const { name, unique } = itemAt(group, 0);
    const columns = group.map((row, place) => row.column ?? sortedColumnIn(row, place));
    if (!columns.every((column) => column !== undefined)) return [];
    const ignoreCase = name.startsWith(`${IGNORING_CASE}__`);
    return { name, unique: Boolean(unique), columns, ...(ignoreCase && { ignoreCase }) };
  });
}

function sortedColumnIn(index: IndexRow, place: number): string | undefined {
  const expression = isSortIndex(index) ? parseDefinition(index.sql ?? "").parts[place] : undefined;
  const name = tokensOf(expression ?? "").find((token) => token.startsWith('"'));
  return name && unquote(name);
}

export function isForeignKeyOn(part: string, columns: string[]): boolean {
  return sameNames((bracketsAfter(part, "foreign") ?? []).map(unquote), columns);
}

export async function readSqliteTables(db: Db, only?: string): Promise<SurveyedTable[]> {
  const { rows } = await sql<Fields<"name" | "type" | "sql">>`
    select name, type, sql from sqlite_master
    where type in ('table', 'view') and name not glob 'sqlite_*' and (${only ?? null} is null or name = ${only ?? null} collate nocase)
    order by name`.execute(db);
  const tables: SurveyedTable[] = [];
  for (const row of rows.filter(({ name }) => !name.startsWith(SEARCH_PREFIX)))
    tables.push(await readTable(db, row));
  return tables;
}
