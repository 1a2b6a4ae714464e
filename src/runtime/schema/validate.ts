import { holdsAllOf } from "../../model/column-values.js";
import { UserError } from "../../model/diagnostics.js";
import { named, sameNames, type LiveTable } from "../../model/live-schema.js";
import type { ColumnSpec, Table } from "../../model/schema.js";
import type { Database } from "../database/dialect.js";
import { SearchIndexes } from "./search-indexes.js";

/** Sizes are not compared: a database made elsewhere may well have others. */
function suits(live: ColumnSpec, wanted: ColumnSpec): boolean {
  const [a, b] = [{ type: live.type }, { type: wanted.type }];
  return holdsAllOf(a, b) || holdsAllOf(b, a) || (wanted.type === "list" && live.type === "json");
}

/** The ways in which a database would fail the classes. */
export async function faultsIn({ kysely, ddl }: Database, wanted: Table[]): Promise<string[]> {
  const existing = await ddl.readTables(kysely);
  return [
    ...schemaFaults(wanted, existing),
    ...(await new SearchIndexes(kysely, ddl).faults(wanted, existing)),
  ];
}

function schemaFaults(wanted: Table[], existing: LiveTable[]): string[] {
  return wanted.flatMap((table) => {
    const live = named(existing, table.name);
    if (!live) return `the table ${table.name} is missing`;
    const columns = (live.isView ? [] : table.columns).flatMap((column) => {
      const found = named(live.columns, column.name);
      const name = `${table.name}.${column.name}`;
      if (!found) return `the column ${name} is missing`;
      // A key of bytes is text to the references that hold it.
      const isBinaryKey =
        found.type === "blob" &&
        column.type === "varchar" &&
        table.foreignKeys.some((key) => key.columns.includes(column.name));
      if (!found.isForeign && !isBinaryKey && !suits(found, column))
        return `${name} is ${found.declared}, but should be ${column.type}`;
      return column.nullable && !found.nullable ? `${name} is optional, but the column is not` : [];
    });
    const unknown = live.columns
      .filter(
        ({ name, nullable, autoIncrement, isGenerated }) =>
          !nullable && !autoIncrement && !isGenerated && !named(table.columns, name),
      )
      .filter((column) => (column.default ?? column.computedDefault) === undefined)
      .map(({ name }) => `${table.name}.${name} needs a value, but no class has it`);
    return [...columns, ...unknown];
  });
}

/** Throws a migration's error again, saying so if the database already has what it would add. */
export async function explainFailure(
  error: unknown,
  database: Database,
  tables: Table[],
): Promise<never> {
  const isRepeat =
    error instanceof UserError &&
    /already exists|duplicate column|has no column|there is no table/i.test(error.message);
  if (!isRepeat) throw error;
  const existing = await database.ddl.readTables(database.kysely);
  // Foreign keys are added last, so they are what a migration that stopped halfway has left undone.
  const lacksKeys = tables.some(({ name, foreignKeys }) =>
    foreignKeys.some(
      ({ columns }) =>
        !named(existing, name)?.foreignKeys.some((key) =>
          sameNames(key.columns.toSorted(), columns.toSorted()),
        ),
    ),
  );
  if (lacksKeys || (await faultsIn(database, tables)).length > 0) throw error;
  const message =
    'this database already suits the classes, as one that was imported or kept by dbCreate "update" does';
  throw new UserError([
    ...error.diagnostics,
    { message, hint: "To record the migrations without running them: migrate --fake" },
  ]);
}
