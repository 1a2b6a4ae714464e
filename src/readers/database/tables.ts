import pluralize from "pluralize";
import { itemAt } from "../../model/arrays.js";
import {
  named,
  sameName,
  sameNames,
  type LiveColumn,
  type LiveTable,
} from "../../model/live-schema.js";
import { sqlName } from "../../model/names.js";
import type { ForeignKey } from "../../model/schema.js";

// What part a table plays in a schema.

const UNFIT_FOR_KEY = ["double", "json", "list", "blob"];

export const isPosition = ({ name, type }: LiveColumn): boolean =>
  name.endsWith("_idx") && type === "integer";

export function reasonToSkipTable({ isView, primaryKey, columns }: LiveTable): string | undefined {
  if (isView) return columns.length === 0 ? "it is a view that cannot be read" : undefined;
  if (primaryKey.length === 0) return "it has no primary key";
  const unfit = columns.find(
    ({ name, type, scale }) =>
      primaryKey.includes(name) &&
      (UNFIT_FOR_KEY.includes(type) || (type === "decimal" && scale !== 0)),
  );
  return unfit && `its key ${unfit.name} is of the type ${unfit.declared}`;
}

/** The table that a foreign key leads to, with its columns in the order of that table's key. */
export function follow(
  tables: LiveTable[],
  { table: name, columns, references }: ForeignKey,
): { target: LiveTable; columns: string[] } | undefined {
  const target = named(tables, name);
  if (
    !target ||
    target.isView ||
    reasonToSkipTable(target) ||
    !sameNames(references.toSorted(), target.primaryKey.toSorted())
  )
    return undefined;
  return {
    target,
    columns: target.primaryKey.map((key) =>
      itemAt(
        columns,
        references.findIndex((each) => sameName(each, key)),
      ),
    ),
  };
}

/** The column that numbers a join table's rows, as Django and Rails add one. */
export function surrogateKey({
  columns,
  primaryKey,
  foreignKeys,
}: LiveTable): LiveColumn | undefined {
  return columns.find(
    ({ name, autoIncrement }) =>
      autoIncrement &&
      sameNames(primaryKey, [name]) &&
      !foreignKeys.some((key) => key.columns.includes(name)),
  );
}

/** With an id of its own, a table of two references might be a thing in itself, such as a loan. */
function holdsPairs(
  { name, columns, indexes, foreignKeys }: LiveTable,
  linking: string[],
): boolean {
  const stem = (table: string): string => pluralize.singular(sqlName(table).replace(/.*_/, ""));
  const words = sqlName(name).split("_").map(stem);
  return (
    columns.every(({ nullable }) => !nullable) &&
    (indexes.some(
      (each) => each.unique && sameNames(each.columns.toSorted(), linking.toSorted()),
    ) ||
      (words.length > 1 && foreignKeys.every(({ table }) => words.includes(stem(table)))))
  );
}

export function isJoinTable(tables: LiveTable[], table: LiveTable): boolean {
  const { name, columns, foreignKeys, primaryKey } = table;
  const linking = foreignKeys.flatMap((key) => key.columns);
  const id = surrogateKey(table);
  const isReferredTo = tables.some((each) => each.foreignKeys.some((key) => key.table === name));
  const isAllLinks =
    columns.every((each) => linking.includes(each.name) || isPosition(each) || each === id) &&
    new Set(linking).size === linking.length;
  return (
    foreignKeys.length === 2 &&
    foreignKeys.every((key) => follow(tables, key)) &&
    isAllLinks &&
    !isReferredTo &&
    (id ? holdsPairs(table, linking) : [0, linking.length].includes(primaryKey.length))
  );
}

/** The foreign key whose rows a position column keeps in order. */
export function orderedBy(
  tables: LiveTable[],
  { indexes, foreignKeys }: LiveTable,
  position: LiveColumn,
): ForeignKey | undefined {
  return foreignKeys.find(
    (key) =>
      follow(tables, key) &&
      indexes.some(({ columns }) => sameNames(columns, [...key.columns, position.name])),
  );
}
