import { describeSpec } from "../../model/column-values.js";
import { literal, objectKey } from "../../model/literal.js";
import { fitName } from "../../model/names.js";
import {
  specOf,
  usualNameOf,
  type Column,
  type Filling,
  type ForeignKey,
  type Index,
  type RenameStep,
  type Table,
} from "../../model/schema.js";
import { choiceChange } from "./choices.js";
import { unmatchedColumns, unmatchedTables, type Renames, type TablePair } from "./matching.js";
import { gainsOf } from "./partial-columns.js";
import { searchChanges } from "./search.js";
import { survivorsOf } from "./survivors.js";

/** One call on the schema editor. */
export interface Step {
  method: string;
  /** Expressions. */
  args: string[];
  /** Set if it renames something, which a development database has to follow. */
  rename?: RenameStep;
}

export interface Transition {
  before: Table[];
  after: Table[];
  pairs: TablePair[];
  /** What each class of a hierarchy is called afterwards. */
  classNames: Map<string, string>;
  /** Of these, the renames of values are read. */
  renames: Renames;
  /** What existing rows get in a column that is new, or newly required. */
  fillingOf(table: Table, column: Column): Filling;
}

function step(method: string, ...values: unknown[]): Step {
  const last = values.at(-1);
  const isEmptyOptions =
    typeof last === "object" && !Array.isArray(last) && Object.keys(last as object).length === 0;
  return { method, args: (isEmptyOptions ? values.slice(0, -1) : values).map(literal) };
}

function renameStep(rename: RenameStep): Step {
  const { from, to } = rename;
  if (rename.kind === "table") return { ...step("renameTable", from, to), rename };
  if (rename.kind === "column") return { ...step("renameColumn", rename.table, from, to), rename };
  return { ...step("replaceValue", rename.table, rename.column, from, to), rename };
}

function createTable({ name, columns, primaryKey }: Table): Step {
  const lines = columns.map((column) => `${objectKey(column.name)}: ${literal(specOf(column))},`);
  return {
    method: "createTable",
    args: [literal(name), `{\n${lines.join("\n")}\n}`, literal(primaryKey)],
  };
}

function addIndex({ name: table }: Table, index: Index): Step {
  const { name, columns, unique, ignoreCase, sorts } = index;
  return step("addIndex", table, columns, {
    ...(unique && { unique }),
    ...(ignoreCase && { ignoreCase }),
    ...(sorts && { sorts }),
    ...(name !== usualNameOf(table, index) && { name }),
  });
}

function addForeignKey({ name }: Table, { columns, table, references, cascade }: ForeignKey): Step {
  return step("addForeignKey", name, columns, table, references, cascade ? { cascade } : {});
}

/** Renames in an order in which each new name is free; a circle goes through a spare name. */
function renaming(
  wanted: [from: string, to: string][],
  rename: (from: string, to: string) => Step,
): Step[] {
  const pending = new Map(wanted.filter(([from, to]) => from !== to));
  const steps: Step[] = [];
  while (pending.size > 0) {
    const all = [...pending];
    const [from, to] = all.find(([, name]) => !pending.has(name)) ?? (all[0] as [string, string]);
    const next = pending.has(to) ? fitName(`${from}_renaming`) : to;
    steps.push(rename(from, next));
    pending.delete(from);
    if (next !== to) pending.set(next, to);
  }
  return steps;
}

/** The steps for some renames that are all of one column's values. */
export function valueSteps(renames: RenameStep[]): Step[] {
  const [first] = renames;
  const names = renames.map(({ from, to }): [string, string] => [from, to]);
  return first ? renaming(names, (from, to) => renameStep({ ...first, from, to })) : [];
}

function columnSteps(pair: TablePair, { fillingOf, classNames, renames }: Transition): Step[] {
  const { before, after, columns } = pair;
  const { name } = after;
  const { gone, added } = unmatchedColumns(pair);
  const replacing = (column: string, values: [string, string][]): Step[] =>
    renaming(values, (from, to) => renameStep({ kind: "value", table: name, column, from, to }));
  const redefine = (old: Column, column: Column): Step[] => {
    const { replaced, removed } = choiceChange(old, column, renames);
    return [
      ...(column.items ? removed : []).map((value) =>
        step("removeValue", name, column.name, value),
      ),
      ...replacing(column.name, [...replaced]),
      // A replacement widens the check, which has to be narrowed again.
      ...define(old, column, replaced.size > 0 && !column.items),
    ];
  };
  const define = (old: Column | undefined, column: Column, isForced = false): Step[] => {
    const isFilled = !column.partial && (!old || (old.nullable && !column.nullable));
    const [first, ...others] = isFilled
      ? [fillingOf(after, column)]
      : gainsOf(pair, column, classNames)
          .map(({ share, rows }) => ({ ...fillingOf(after, share), ...rows }))
          .filter(({ fill }) => fill !== undefined);
    if (old && !first && !isForced && describeSpec(old) === describeSpec(column)) return [];
    return [first ?? {}, ...others].map((filling, index) =>
      step(
        old || index > 0 ? "changeColumn" : "addColumn",
        name,
        column.name,
        specOf(column),
        filling,
      ),
    );
  };
  const values = Object.entries(before.discriminator?.values ?? {}).map(
    ([owner, value]): [string, string] => [
      value,
      after.discriminator?.values[classNames.get(owner) ?? owner] ?? value,
    ],
  );
  return [
    ...gone.map((column) => step("dropColumn", name, column.name)),
    ...renaming(
      [...columns].map(([a, b]) => [a.name, b.name]),
      (from, to) => renameStep({ kind: "column", table: name, from, to }),
    ),
    ...replacing(after.discriminator?.column ?? "", values),
    ...added.flatMap((column) => define(undefined, column)),
    ...[...columns].flatMap(([old, column]) => redefine(old, column)),
  ];
}

/** The steps from one schema to the other, in an order that every database accepts. */
export function stepsOf(transition: Transition): Step[] {
  const { before, after, pairs } = transition;
  const { gone, added } = unmatchedTables(before, after, pairs);
  const survivors = pairs.map((pair) => ({ table: pair.after, ...survivorsOf(pair, pairs) }));
  const settled = new Set(survivors.flatMap(({ steady, early }) => [...steady, ...early]));
  const changing = <Rule extends Index | ForeignKey>(rules: Rule[]): Rule[] =>
    rules.filter((rule) => !settled.has(rule));
  const kept = pairs.map((pair) => pair.before);
  const search = searchChanges(transition, pairs);
  return [
    ...search.leaving.map((args) => step("removeFromSearch", ...args)),
    ...kept.flatMap((table) =>
      changing(table.foreignKeys).map((key) => step("dropForeignKey", table.name, key.columns)),
    ),
    ...gone.map((table) => step("dropTable", table.name)),
    ...survivors.flatMap(({ table, early }) => early.map((index) => addIndex(table, index))),
    ...kept.flatMap((table) =>
      changing(table.indexes).map((index) => step("dropIndex", table.name, index.name)),
    ),
    ...renaming(
      pairs.map((pair) => [pair.before.name, pair.after.name]),
      (from, to) => renameStep({ kind: "table", from, to }),
    ),
    ...added.map(createTable),
    ...pairs.flatMap((pair) => columnSteps(pair, transition)),
    ...after.flatMap((table) => changing(table.indexes).map((index) => addIndex(table, index))),
    ...after.flatMap((table) =>
      changing(table.foreignKeys).map((key) => addForeignKey(table, key)),
    ),
    ...search.joining.map((args) => step("addToSearch", ...args)),
  ];
}
