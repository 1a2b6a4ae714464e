import { itemAt } from "./arrays.js";
import { addIndex, completeIndexes, tableOf } from "./build-indexes.js";
import { compileRules, sizeLimits } from "./constraints/rules.js";
import { historyTables } from "./history.js";
import {
  classNamed,
  columnsOf,
  hasFormula,
  isCollection,
  memberAt,
  sharedTableOf,
  uniqueGroup,
  withSubclasses,
} from "./members.js";
import { indexName, NOW, type Column, type Table } from "./schema.js";
import { markSearchable } from "./search.js";
import { hasPlainIndex } from "./sort-indexes.js";
import { otherEndOf, storedIn } from "./storage.js";
import type { Collection, DomainClass, Member, Model, Property } from "./types.js";
import { isScalar, valueType, type Typed } from "./value-types/index.js";

/** The tables that a model needs, whichever database holds them. */
export function schemaOf(model: Model): Table[] {
  const views = viewNames(model);
  return [
    ...relationsOf(model).filter(({ name }) => !views.includes(name)),
    ...historyTables(model),
  ];
}

/** Whether inserts leave the column to the database. If it exists, it stays as it was defined. */
export function isFilled(column: Column): boolean {
  return "isFilled" in column;
}

/** For each view, a table with the same columns. */
export function viewsOf(model: Model): Table[] {
  const views = viewNames(model);
  return relationsOf(model)
    .filter(({ name }) => views.includes(name))
    .map((view) => ({ ...view, foreignKeys: [], indexes: [] }));
}

function viewNames({ classes }: Model): string[] {
  return classes.flatMap(({ isView, table }) => (isView && table) || []);
}

/** The tables and the views. */
export function relationsOf(model: Model): Table[] {
  const tables = new Map<string, Table>();
  const stored = model.classes.filter(({ table }) => table !== null);
  for (const root of stored.filter((each) => each.root === each.name)) {
    tables.set(sharedTableOf(root), classTable(model, root));
  }
  for (const owner of stored.filter(({ ownTable }) => ownTable)) {
    const key = owner.key.columns.map(({ column }) => column);
    const table = emptyTable(tableOf(owner), key, [owner.name]);
    addForeignKey(table, key, owner, true, { source: `${owner.name}.id` });
    tables.set(table.name, table);
  }
  for (const owner of stored) {
    const table = tables.get(tableOf(owner)) as Table;
    // Rows of other classes in the hierarchy leave a subclass's columns empty.
    const sharesTable = owner.root !== owner.name && !owner.isJoined;
    const classes = sharesTable
      ? withSubclasses(model, owner.name).map(({ name }) => name)
      : undefined;
    for (const member of owner.members) {
      if (storedIn(model, owner, member) !== owner || hasFormula(member)) continue;
      if (member.kind === "value" && member.sideTable) {
        tables.set(member.sideTable.name, sideTable(owner, member));
        continue;
      }
      addMember(model, table, owner, member, { classes });
      if (isCollection(member)) addCollection(model, tables, owner, member);
    }
  }
  completeIndexes(model, tables);
  markSearchable(model, tables);
  return [...tables.values()];
}

function plainColumn(name: string, type: Typed["type"], extra?: Partial<Column>): Column {
  const { column } = valueType({ type });
  return { name, type: column, length: column === "varchar" ? 255 : undefined, ...extra };
}

function emptyTable(name: string, primaryKey: string[], sources: string[]): Table {
  return { name, sources, columns: [], primaryKey, foreignKeys: [], indexes: [] };
}

function classTable(model: Model, root: DomainClass): Table {
  const { name, key, versionColumn, discriminator, isJoined } = root;
  const table = emptyTable(
    sharedTableOf(root),
    key.columns.map(({ column }) => column),
    [name],
  );
  for (const { column, type } of key.members.length === 0 ? key.columns : []) {
    table.columns.push(
      plainColumn(column, type, {
        ...(key.kind === "uuid" && { length: 36 }),
        autoIncrement: key.kind === "identity",
        source: `${name}.id`,
      }),
    );
  }
  if (versionColumn)
    table.columns.push(
      plainColumn(versionColumn, "bigint", { default: "0", source: `${name}.version` }),
    );
  if (discriminator && !isJoined) {
    const { column, value } = discriminator;
    const family = model.classes.filter(({ root }) => root === name);
    table.columns.push(plainColumn(column, "string", { fill: value, source: `${name}.(class)` }));
    table.discriminator = {
      column,
      values: Object.fromEntries(
        family.map((each) => [each.name, each.discriminator?.value ?? ""]),
      ),
    };
  }
  return table;
}

function sideTable(owner: DomainClass, { name, type, choices, sideTable: side }: Property): Table {
  const source = `${owner.name}.${name}`;
  const table = emptyTable(side?.name ?? "", [], [source]);
  addForeignKey(table, side?.ownColumns ?? [], owner, true, { source: `${source}#owner` });
  const items = choices?.map(({ key }) => key);
  table.columns.push(
    plainColumn(side?.valueColumn ?? "", "string", { nullable: true, source, items }),
  );
  if (side?.indexColumn)
    table.columns.push(
      plainColumn(side.indexColumn, type === "list" ? "Int" : "string", {
        nullable: true,
        source: `${source}#index`,
      }),
    );
  return table;
}

/** Sibling classes may share a column, which then has to suit them all. */
function addColumn(table: Table, column: Column): void {
  const shared = table.columns.find(({ name }) => name === column.name);
  if (!shared) return void table.columns.push(column);
  if (shared.length && column.length) shared.length = Math.max(shared.length, column.length);
  if (shared.scale !== column.scale) shared.scale = undefined;
  const { source, fill, partial } = column;
  if (partial) (shared.sharers ??= []).push({ source, fill, partial });
  shared.items &&= column.items && [...new Set([...shared.items, ...column.items])];
  shared.values &&= column.values && [...new Set([...shared.values, ...column.values])];
}

function addMember(
  model: Model,
  table: Table,
  owner: DomainClass,
  member: Member,
  { classes, beside }: Omit<NonNullable<Column["partial"]>, "isRequired">,
): void {
  const others = beside?.filter((name) => !columnsOf(member).includes(name));
  const partial = (classes ?? beside) && { classes, beside: others, isRequired: !member.optional };
  const nullable = partial !== undefined || member.optional;
  const source = `${owner.name}.${member.path}`;
  if (member.kind === "embedded") {
    const holders = { classes, beside: member.optional ? columnsOf(member) : beside };
    for (const inner of member.members) addMember(model, table, owner, inner, holders);
  } else if (member.kind === "value") {
    const filled = member.insertable === false && { isFilled: true };
    addColumn(table, {
      ...propertyColumn(member, partial !== undefined),
      ...filled,
      ...(owner.key.members.includes(member.path) && { nullable: false }),
      source,
      partial,
    });
    const named = member.index === true ? undefined : member.index;
    if (hasPlainIndex(member)) addIndex(table, [member.column], false, named);
  } else if (member.kind === "reference") {
    // A cascade from a subclass's table would leave the rest of the record behind.
    addForeignKey(
      table,
      member.columns,
      classNamed(model, member.target),
      member.owned && !owner.ownTable,
      {
        nullable,
        source,
        partial,
      },
    );
  }
  const { ignoreCase } = member.constraints;
  const isKey = owner.key.members.at(-1) === member.path;
  const group = isKey && !ignoreCase ? undefined : uniqueGroup(owner, member);
  const columns = group?.flatMap((path) => columnsOf(memberAt(owner.members, path) as Member));
  if (!columns) return;
  if (!ignoreCase) return addIndex(table, columns, true);
  const name = indexName(table.name, columns, true, true);
  if (!table.indexes.some((index) => index.name === name))
    table.indexes.push({ name, columns, unique: true, ignoreCase });
}

function propertyColumn(property: Property, mayBeAbsent: boolean): Column {
  const { type, choices, constraints, defaultText, optional } = property;
  const column = plainColumn(property.column, type, {
    type: valueType(property).column,
    nullable: mayBeAbsent || optional,
  });
  if (column.type === "decimal") column.scale = constraints.scale;
  if (type === "enum") column.values = choices?.map(({ key }) => key);
  if (type === "list") column.items = choices?.map(({ key }) => key);
  // Rows of other classes in the table must not get the default; and some databases have none for these types.
  if (!mayBeAbsent && isScalar(property)) column.default = defaultText;
  if (!optional && column.default === undefined) {
    column.fill = defaultText ?? (property.automatic ? NOW : valueType(property).emptyText);
  }
  if (column.type !== "varchar") column.length = undefined;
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
  { source, ...rest }: Pick<Column, "nullable" | "source" | "partial">,
): void {
  target.key.columns.forEach(({ type }, index) => {
    addColumn(
      table,
      plainColumn(itemAt(columns, index), type, {
        ...rest,
        source: index > 0 ? `${source}#${index}` : source,
      }),
    );
  });
  if (target.isView) return;
  if (table.foreignKeys.some((key) => key.columns.join() === columns.join())) return;
  const references = target.key.columns.map(({ column }) => column);
  table.foreignKeys.push({ columns, table: sharedTableOf(target), references, cascade });
}

function addCollection(
  model: Model,
  tables: Map<string, Table>,
  owner: DomainClass,
  collection: Collection,
): void {
  const { joinTable, positionColumn, inverse } = collection;
  const source = `${owner.name}.${collection.name}`;
  const target = classNamed(model, collection.target);
  if (joinTable && !tables.has(joinTable.name)) {
    const ends = [source, ...(inverse ? [`${target.name}.${inverse}`] : [])];
    const table = emptyTable(
      joinTable.name,
      [...joinTable.ownColumns, ...joinTable.targetColumns],
      ends,
    );
    addForeignKey(table, joinTable.ownColumns, owner, true, {
      source: ends[1] ?? `${source}#owner`,
    });
    addForeignKey(table, joinTable.targetColumns, target, true, { source });
    tables.set(table.name, table);
  }
  if (!positionColumn) return;
  const table = tables.get(
    joinTable?.name ?? tableOf(storedIn(model, target, otherEndOf(model, collection) as Member)),
  ) as Table;
  addColumn(
    table,
    plainColumn(positionColumn, "Int", { nullable: true, fill: "0", source: `${source}#position` }),
  );
  const ownerColumns = joinTable?.ownColumns ?? columnsOf(otherEndOf(model, collection) as Member);
  addIndex(table, [...ownerColumns, positionColumn], false);
}
