import { itemAt } from "./arrays.js";
import type { Diagnostics } from "./diagnostics.js";
import { foreignKeyNames, keyColumns, referenceColumns } from "./keys.js";
import type { ClassMapping } from "./mapping.js";
import {
  classNamed,
  columnsOf,
  flatten,
  isCollection,
  isProperty,
  isReference,
  lineage,
  sharedTableOf,
} from "./members.js";
import { fitName, sqlName } from "./names.js";
import type { Collection, DomainClass, JoinTable, Member, Model, Property } from "./types.js";

interface Storing {
  model: Model;
  mappings: Map<string, ClassMapping>;
  problems: Diagnostics;
  /** Table names in lower case, with what took each. */
  tables: Map<string, string>;
  joinTables: Map<string, JoinTable>;
}

/** Names the columns and join tables that depend on other classes, and checks for clashes. */
export function assignStorage(
  model: Model,
  mappings: Map<string, ClassMapping>,
  problems: Diagnostics,
): void {
  const storing: Storing = { model, mappings, problems, tables: new Map(), joinTables: new Map() };
  const stored = model.classes.filter(({ table }) => table !== null);
  for (const owner of model.classes) {
    keyColumns(model, owner, mappings);
    for (const reference of owner.members.filter(isReference)) {
      const columns = referenceColumns(model, owner, reference, mappings);
      reference.columns = columns.map(({ column }) => column);
    }
  }
  for (const root of stored.filter((each) => each.root === each.name)) {
    claimTable(storing, sharedTableOf(root), root.name, root);
    const family = stored.filter((each) => each.root === root.name);
    const columns = claimColumns(storing, root, family);
    for (const each of family)
      if (each.ownTable) claimTable(storing, each.ownTable, each.name, each);
    if (family.length > 1 || root.abstract) addDiscriminator(storing, root, family, columns);
  }
  for (const owner of stored) {
    for (const property of owner.members.filter(isProperty))
      assignSideTable(storing, owner, property);
    for (const collection of owner.members.filter(isCollection)) {
      const otherEnd = otherEndOf(model, collection);
      if (otherEnd?.kind === "reference") continue;
      collection.joinTable = joinTableOf(storing, owner, collection);
    }
  }
}

export function otherEndOf(model: Model, { target, inverse }: Collection): Member | undefined {
  return classNamed(model, target).members.find(({ name }) => name === inverse);
}

/** The topmost class with the member that has a table: a lending parent has none. */
export function storedIn(model: Model, owner: DomainClass, member: Member): DomainClass {
  const names = lineage(model, owner.name);
  const top = Math.min(names.indexOf(member.declaredIn), names.indexOf(owner.root));
  return classNamed(model, itemAt(names, top));
}

function claimTable(
  { tables, problems }: Storing,
  table: string,
  claimant: string,
  { location }: DomainClass | Member,
): void {
  const holder = tables.get(table.toLowerCase());
  const hint = "Choose another with static mapping: table for a class, joinTable for a collection.";
  if (holder)
    problems.add(location, `${claimant} and ${holder} both need the table "${table}"`, hint);
  if (/^(sqlite|sangreal)_/i.test(table)) {
    problems.add(location, `the table name "${table}" is reserved`, hint);
  }
  tables.set(table.toLowerCase(), claimant);
}

function claimColumns(storing: Storing, root: DomainClass, family: DomainClass[]): Set<string> {
  const holders = new Map<string, Member | string>();
  if (root.key.members.length === 0) holders.set(root.key.columns[0]?.column ?? "", "the id");
  if (root.versionColumn) holders.set(root.versionColumn, "the version");
  const depth = (each: DomainClass): number => lineage(storing.model, each.name).length;
  for (const owner of family.toSorted((a, b) => depth(a) - depth(b))) {
    const own = new Set<string>();
    for (const member of flatten(owner.members)) {
      for (const column of columnsOf(member).map((name) => name.toLowerCase())) {
        const holder = holders.get(column) ?? member;
        if (typeof holder === "string" || own.has(column) || !canShareColumn(holder, member)) {
          const other = typeof holder === "string" ? holder : `${holder.declaredIn}.${holder.path}`;
          const message = `${member.path} and ${other} both need the column "${column}"`;
          const hint = `Rename one, or: static mapping = { ${member.name}: { column: "…" } };`;
          storing.problems.add(member.location, message, hint);
        }
        own.add(column);
        holders.set(column, holder);
      }
    }
  }
  return new Set(holders.keys());
}

/** Sibling classes may keep like values in one column. */
function canShareColumn(a: Member, b: Member): boolean {
  if (a.kind === "value" && b.kind === "value") return a.type === b.type;
  return isReference(a) && isReference(b) && a.target === b.target && a.owned === b.owned;
}

function addDiscriminator(
  { mappings }: Storing,
  root: DomainClass,
  family: DomainClass[],
  taken: Set<string>,
): void {
  const mapped = (owner: DomainClass): { value?: string; column?: string } => {
    const { discriminator = {} } = mappings.get(owner.name) ?? {};
    return typeof discriminator === "string" ? { value: discriminator } : discriminator;
  };
  const column = mapped(root).column ?? (taken.has("class") ? "_class" : "class");
  for (const owner of family) {
    owner.discriminator = { column, value: mapped(owner).value ?? owner.name };
  }
}

function assignSideTable(storing: Storing, heir: DomainClass, property: Property): void {
  const owner = storedIn(storing.model, heir, property);
  const { joinTable, indexColumn } =
    storing.mappings.get(owner.name)?.members.get(property.name) ?? {};
  if (!joinTable) return;
  const name = sqlName(property.name);
  property.sideTable = {
    name: joinTable.name ?? fitName(`${owner.table}_${name}`),
    ownColumns: foreignKeyNames(sqlName(owner.name), owner.key.columns, joinTable.key),
    valueColumn: [joinTable.column].flat()[0] ?? name,
    indexColumn: indexColumn ?? (property.type === "Json" ? fitName(`${name}_idx`) : undefined),
  };
  if (owner === heir)
    claimTable(storing, property.sideTable.name, `${owner.name}.${property.name}`, property);
}

function joinTableOf(storing: Storing, heir: DomainClass, collection: Collection): JoinTable {
  const { model, mappings, joinTables } = storing;
  const owner = storedIn(model, heir, collection);
  const identity = `${owner.name}.${collection.name}`;
  const known = joinTables.get(identity);
  if (known) return known;

  const target = classNamed(model, collection.target);
  const otherEnd = otherEndOf(model, collection) as Collection | undefined;
  const own = mappings.get(owner.name)?.members.get(collection.name)?.joinTable;
  const other = otherEnd && mappings.get(target.name)?.members.get(otherEnd.name)?.joinTable;
  const ownPrefix = sqlName(owner.name);
  const name = sqlName(collection.name);
  // The two ends meet in one table, named by whichever class comes first by name.
  const table: JoinTable = {
    name: own?.name ?? other?.name ?? fitName(`${owner.table}_${name}`),
    ownColumns: foreignKeyNames(ownPrefix, owner.key.columns, own?.key ?? other?.column),
    targetColumns: foreignKeyNames(
      sqlName(target.name) === ownPrefix ? `${name}_${ownPrefix}` : sqlName(target.name),
      target.key.columns,
      own?.column ?? other?.key,
    ),
  };
  claimTable(storing, table.name, identity, collection);
  joinTables.set(identity, table);
  if (otherEnd) {
    const reversed = { ...table, ownColumns: table.targetColumns, targetColumns: table.ownColumns };
    joinTables.set(`${target.name}.${otherEnd.name}`, reversed);
  }
  return table;
}
