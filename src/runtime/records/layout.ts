import { sql } from "kysely";
import { relationsOf } from "../../model/build-schema.js";
import { flatten, hasFormula, isProperty, lineage } from "../../model/members.js";
import type { Table } from "../../model/schema.js";
import type { Model, Property } from "../../model/types.js";
import { dialect, execute } from "../database/connection.js";
import type { Row, Sql } from "../database/dialect.js";
import {
  assignments,
  column,
  columnList,
  columnsEqual,
  keyIn,
  tableAs,
} from "../database/fragments.js";
import { formulasOf, rowNumber } from "./computed.js";
import { entityNamed, type Entity } from "./entity.js";
import { keyColumnsOf, zip } from "./ids.js";

// A record is usually one row. In a database laid out by GORM it can be spread over a table for
// each class of its hierarchy, and one for each list. This file makes that look like one row,
// with the values of formulas among its columns.

const schemas = new WeakMap<Model, Map<string, Table>>();

function columnsIn({ model }: Entity, table: string): string[] {
  if (!schemas.has(model))
    schemas.set(model, new Map(relationsOf(model).map((each) => [each.name, each])));
  return (
    schemas
      .get(model)
      ?.get(table)
      ?.columns.map(({ name }) => name) ?? []
  );
}

function listsOf(entities: Entity[]): Property[] {
  const lists = entities
    .flatMap(({ members }) => flatten(members))
    .filter(isProperty)
    .filter(({ sideTable }) => sideTable);
  return [...new Map(lists.map((each) => [each.sideTable?.name, each])).values()];
}

/** The tables of a class and its parents below the root, topmost first. */
function subtablesOf({ model, name, spec }: Entity): string[] {
  return spec.isJoined
    ? lineage(model, name)
        .flatMap((each) => entityNamed(each).spec.ownTable ?? [])
        .reverse()
    : [];
}

/** The table that holds a member's columns, which are never split between tables. */
export function tableWith(entity: Entity, [name]: readonly string[]): string {
  if (name === undefined) return entity.table;
  return (
    subtablesOf(entity).find(
      (table) => columnsIn(entity, table).includes(name) && !keyColumnsOf(entity).includes(name),
    ) ?? entity.table
  );
}

function gathered({ type, sideTable }: Property, key: string[]): Sql {
  const { name = "", ownColumns = [], valueColumn = "", indexColumn } = sideTable ?? {};
  const [value, index] = [
    column("side", valueColumn),
    indexColumn ? column("side", indexColumn) : undefined,
  ];
  const all =
    type === "list" ? dialect().gatherList(value, index) : dialect().gatherMap(index as Sql, value);
  return sql`(select ${all} from ${tableAs(name, "side")} where ${columnsEqual("side", ownColumns, "base", key)} and ${value} is not null having count(*) > 0)`;
}

function firstOf(values: Sql[]): Sql {
  return values.length > 1 ? sql`coalesce(${sql.join(values)})` : sql`${values[0]}`;
}

/** Whether a record is just one row of its table. */
export function isPlainTable({ spec }: Entity): boolean {
  const { family } = entityNamed(spec.root);
  const hasFormulas = family.some(({ members }) => members.some(hasFormula));
  return listsOf(family).length === 0 && !spec.isJoined && !hasFormulas;
}

function wholeRows(root: Entity, source = root.table): Sql {
  const isNumbered = root.spec.key.isRowNumber && source === root.table;
  const key = keyColumnsOf(root);
  const depth = ({ model, name }: Entity): number => lineage(model, name).length;
  const subclasses = root.family
    .toSorted((a, b) => depth(b) - depth(a))
    .flatMap(({ spec }) => (spec.ownTable ? [{ spec, table: spec.ownTable }] : []));
  const lists = listsOf(root.family);
  if (isPlainTable(root) && !isNumbered) return sql.id(source) as Sql;

  const sources = new Map(
    columnsIn(root, root.table).map((name) => [name, [column("base", name)]]),
  );
  const add = (name: string, source: Sql): unknown =>
    sources.set(name, [...(sources.get(name) ?? []), source]);
  for (const [index, { table }] of subclasses.entries()) {
    for (const name of columnsIn(root, table).filter((each) => !key.includes(each)))
      add(name, column(`sub${index}`, name));
  }
  const stored = new Map([...sources].map(([name, all]) => [name, firstOf(all)]));
  if (isNumbered) {
    for (const name of key) stored.delete(name);
    for (const name of key) sources.set(name, [rowNumber(root, stored)]);
  }
  for (const [name, formula] of formulasOf(root, stored)) sources.set(name, [formula]);
  for (const list of lists) add(list.column, gathered(list, key));
  const { discriminator, isJoined } = root.spec;
  const [firstKey] = key;
  if (isJoined && discriminator && firstKey) {
    const cases = subclasses.map(
      ({ spec }, index) =>
        sql`when ${column(`sub${index}`, firstKey)} is not null then ${sql.lit(spec.discriminator?.value)} `,
    );
    add(
      discriminator.column,
      cases.length > 0
        ? sql`case ${sql.join(cases, sql``)} else ${sql.lit(discriminator.value)} end`
        : sql`${sql.lit(discriminator.value)}`,
    );
  }
  const selected = [...sources].map(([name, all]) => sql`${firstOf(all)} as ${sql.id(name)}`);
  const joins = subclasses.map(
    ({ table }, index) =>
      sql` left join ${tableAs(table, `sub${index}`)} on ${columnsEqual(`sub${index}`, key, "base", key)}`,
  );
  return sql`(select ${sql.join(selected)} from ${tableAs(source, "base")}${sql.join(joins, sql``)})`;
}

const relations = new WeakMap<Entity, Sql>();

/** What to select a class's rows from. */
export function rowsAs(entity: Entity, alias: string): Sql {
  if (!relations.has(entity)) relations.set(entity, wholeRows(entityNamed(entity.spec.root)));
  return sql`${relations.get(entity)} as ${sql.id(alias)}`;
}

/** For tests: has a view's class read a table with the same columns, or by default the view again. */
export function readViewFrom(view: Entity, table?: string): void {
  relations.set(view, wholeRows(view, table));
}

/** The columns of a row that are in the root's own table. */
export function rootPart(entity: Entity, row: Row): Row {
  const isSpread = entity.spec.isJoined || listsOf([entity]).length > 0;
  return isSpread ? pick(row, columnsIn(entity, entity.table)) : row;
}

function pick(row: Row, names: string[]): Row {
  return Object.fromEntries(Object.entries(row).filter(([name]) => names.includes(name)));
}

export function insertStatement(table: string, row: Row): Sql {
  const names = Object.keys(row);
  const values =
    names.length > 0
      ? sql`(${columnList(undefined, names)}) values (${sql.join(Object.values(row))})`
      : sql.raw(dialect().emptyRow);
  return sql`insert into ${sql.id(table)} ${values}`;
}

export function insertRow(table: string, row: Row): Promise<unknown> {
  return execute(insertStatement(table, row));
}

/** Writes the columns of a row that `rootPart` leaves out. */
export async function writeOtherParts(
  entity: Entity,
  key: unknown[],
  row: Row,
  isNew: boolean,
): Promise<void> {
  const keyColumns = keyColumnsOf(entity);
  for (const table of subtablesOf(entity)) {
    const part = pick(row, columnsIn(entity, table));
    if (isNew) await insertRow(table, { ...part, ...zip(keyColumns, key) });
    else if (Object.keys(part).length > 0)
      await execute(
        sql`update ${sql.id(table)} set ${assignments(part)} where ${keyIn(undefined, keyColumns, [key])}`,
      );
  }
  for (const { column: name, sideTable } of listsOf([entity])) {
    if (!sideTable || !(name in row)) continue;
    const { ownColumns, valueColumn, indexColumn } = sideTable;
    if (!isNew)
      await execute(
        sql`delete from ${sql.id(sideTable.name)} where ${keyIn(undefined, ownColumns, [key])}`,
      );
    for (const [index, value] of Object.entries(JSON.parse(String(row[name] ?? "[]")) as object)) {
      await insertRow(sideTable.name, {
        ...zip(ownColumns, key),
        [valueColumn]: value,
        ...(indexColumn && { [indexColumn]: index }),
      });
    }
  }
}

export async function deleteOtherParts(entity: Entity, key: unknown[]): Promise<void> {
  const lists = listsOf([entity]).flatMap(({ sideTable }) => sideTable ?? []);
  const subtables = subtablesOf(entity)
    .reverse()
    .map((name) => ({ name, ownColumns: keyColumnsOf(entity) }));
  for (const { name, ownColumns } of [...lists, ...subtables]) {
    await execute(sql`delete from ${sql.id(name)} where ${keyIn(undefined, ownColumns, [key])}`);
  }
}
