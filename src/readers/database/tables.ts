import { itemAt } from "../../model/arrays.js";
import {
  named,
  sameName,
  sameNames,
  type LiveColumn,
  type LiveTable,
} from "../../model/live-schema.js";
import type { ForeignKey } from "../../model/schema.js";

// What part a table plays in a schema.

const UNFIT_FOR_KEY = ["double", "json", "list", "blob"];

export const isPosition = ({ name, type }: LiveColumn): boolean =>
  name.endsWith("_idx") && type === "integer";

export function reasonToSkipTable({ isView, primaryKey, columns }: LiveTable): string | undefined {
  if (isView || primaryKey.length === 0) return isView ? "it is a view" : "it has no primary key";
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

export function isJoinTable(
  tables: LiveTable[],
  { name, columns, foreignKeys, primaryKey }: LiveTable,
): boolean {
  const linking = foreignKeys.flatMap((key) => key.columns);
  const isReferredTo = tables.some((table) => table.foreignKeys.some((key) => key.table === name));
  const isAllLinks =
    columns.every((column) => linking.includes(column.name) || isPosition(column)) &&
    new Set(linking).size === linking.length;
  return (
    foreignKeys.length === 2 &&
    foreignKeys.every((key) => follow(tables, key)) &&
    isAllLinks &&
    !isReferredTo &&
    [0, linking.length].includes(primaryKey.length)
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
