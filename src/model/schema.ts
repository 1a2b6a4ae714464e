import { compileRules, sizeLimits } from "./constraints/rules.js";
import { classNamed, columnsOf, isCollection, memberAt, uniqueGroup } from "./members.js";
import { otherEndOf, storedIn } from "./storage.js";
import type { Collection, DomainClass, Member, Model, Property } from "./types.js";
import { valueType, type Typed } from "./value-types/index.js";
import type { ColumnType } from "./value-types/value-type.js";

export interface Column {
  name: string;
  type: ColumnType;
  length?: number;
  nullable: boolean;
  /** The type of the values in it, for converting and filling. */
  holds: Typed;
  /** The text of the value that existing rows get when the column is added. */
  fill?: string;
  /** Holds the order of an `OrderedMany`. */
  position?: boolean;
}

export interface ForeignKey {
  columns: string[];
  table: string;
  references: string[];
  cascade: boolean;
}

export interface Index {
  name: string;
  columns: string[];
  unique: boolean;
}

export interface Table {
  name: string;
  columns: Column[];
  primaryKey: string[];
  autoIncrement: boolean;
  foreignKeys: ForeignKey[];
  indexes: Index[];
}

/** The tables that a model needs, whichever database holds them. */
export function schemaOf(model: Model): Table[] {
  const tables = new Map<string, Table>();
  const stored = model.classes.filter(({ table }) => table !== null);
  for (const root of stored.filter((each) => each.root === each.name)) {
    tables.set(root.table as string, classTable(root));
  }
  for (const owner of stored) {
    const table = tables.get(owner.table as string) as Table;
    for (const member of owner.members) {
      if (storedIn(model, owner, member) !== owner) continue;
      // Rows of other classes in the hierarchy leave a subclass's columns empty.
      addMember(model, table, owner, member, owner.root !== owner.name);
      if (isCollection(member)) addCollection(model, tables, owner, member);
    }
  }
  for (const table of tables.values()) indexForeignKeys(table);
  return [...tables.values()];
}

function plainColumn(name: string, type: Typed["type"], extra?: Partial<Column>): Column {
  const holds = { type, constraints: {} };
  const { column } = valueType(holds);
  const length = column === "varchar" ? 255 : undefined;
  return { name, type: column, length, nullable: false, holds, ...extra };
}

function emptyTable(name: string, primaryKey: string[]): Table {
  return { name, columns: [], primaryKey, autoIncrement: false, foreignKeys: [], indexes: [] };
}

function classTable({ table: name, key, versionColumn, discriminator }: DomainClass): Table {
  const table = emptyTable(
    name as string,
    key.columns.map(({ column }) => column),
  );
  table.autoIncrement = key.kind === "identity";
  if (key.members.length === 0) {
    table.columns.push(...key.columns.map(({ column, type }) => plainColumn(column, type)));
  }
  if (versionColumn) table.columns.push(plainColumn(versionColumn, "bigint", { fill: "0" }));
  if (discriminator) {
    table.columns.push(plainColumn(discriminator.column, "string", { fill: discriminator.value }));
  }
  return table;
}

function addColumn(table: Table, column: Column): void {
  const shared = table.columns.find(({ name }) => name === column.name);
  if (!shared) table.columns.push(column);
  else if (shared.length && column.length) shared.length = Math.max(shared.length, column.length);
}

function addIndex(table: Table, columns: string[], unique: boolean, named?: string): void {
  const name = named ?? [unique ? "uq" : "ix", table.name, ...columns].join("__");
  const existing = table.indexes.find((index) => index.name === name);
  // Properties that give the same index name share one index, in the order declared.
  if (existing) existing.columns = [...new Set([...existing.columns, ...columns])];
  else if (columns.join() !== table.primaryKey.join())
    table.indexes.push({ name, columns, unique });
}

function addMember(
  model: Model,
  table: Table,
  owner: DomainClass,
  member: Member,
  mayBeAbsent: boolean,
): void {
  const nullable = mayBeAbsent || member.optional;
  if (member.kind === "embedded") {
    for (const inner of member.members) addMember(model, table, owner, inner, nullable);
  } else if (member.kind === "value") {
    addColumn(table, propertyColumn(member, nullable));
    const named = member.index === true ? undefined : member.index;
    if (member.index) addIndex(table, [member.column], false, named);
  } else if (member.kind === "reference") {
    addForeignKey(table, member.columns, classNamed(model, member.target), member.owned, nullable);
  }
  const group = owner.key.members.at(-1) === member.path ? undefined : uniqueGroup(owner, member);
  const columns = group?.flatMap((path) => columnsOf(memberAt(owner.members, path) as Member));
  if (columns) addIndex(table, columns, true);
}

function propertyColumn(property: Property, nullable: boolean): Column {
  const { type, choices, constraints } = property;
  const column = plainColumn(property.column, type, { nullable });
  column.holds = { type, choices, constraints: { scale: constraints.scale } };
  const emptyValue = { boolean: "false", list: "" }[type as string];
  column.fill = nullable ? undefined : (property.defaultText ?? emptyValue);
  if (column.length) {
    const rules = compileRules(property);
    const listed = choices?.map(({ key }) => key) ?? rules.inList ?? [];
    const { most } = sizeLimits(rules);
    column.length = Number.isFinite(most)
      ? Math.max(most, 1)
      : Math.max(column.length, ...listed.map((item) => String(item).length));
  }
  return column;
}

function addForeignKey(
  table: Table,
  columns: string[],
  target: DomainClass,
  cascade: boolean,
  nullable: boolean,
): void {
  target.key.columns.forEach(({ type }, index) => {
    addColumn(table, plainColumn(columns[index] as string, type, { nullable }));
  });
  if (table.foreignKeys.some((key) => key.columns.join() === columns.join())) return;
  const references = target.key.columns.map(({ column }) => column);
  table.foreignKeys.push({ columns, table: target.table as string, references, cascade });
}

function addCollection(
  model: Model,
  tables: Map<string, Table>,
  owner: DomainClass,
  collection: Collection,
): void {
  const { joinTable, positionColumn } = collection;
  const target = classNamed(model, collection.target);
  if (joinTable && !tables.has(joinTable.name)) {
    const table = emptyTable(joinTable.name, [...joinTable.ownColumns, ...joinTable.targetColumns]);
    addForeignKey(table, joinTable.ownColumns, owner, true, false);
    addForeignKey(table, joinTable.targetColumns, target, true, false);
    tables.set(table.name, table);
  }
  if (!positionColumn) return;
  const table = tables.get(joinTable?.name ?? (target.table as string)) as Table;
  addColumn(table, plainColumn(positionColumn, "Int", { nullable: true, position: true }));
  const ownerColumns = joinTable?.ownColumns ?? columnsOf(otherEndOf(model, collection) as Member);
  addIndex(table, [...ownerColumns, positionColumn], false);
}

function indexForeignKeys(table: Table): void {
  for (const { columns } of table.foreignKeys) {
    const covers = (indexed: string[]): boolean =>
      columns.every((column, place) => indexed[place] === column);
    const covered =
      covers(table.primaryKey) || table.indexes.some((index) => covers(index.columns));
    if (!covered) addIndex(table, columns, false);
  }
}
