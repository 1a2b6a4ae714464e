import { storedFromText } from "../../model/column-values.js";
import { UserError, UsageError, type Diagnostic } from "../../model/diagnostics.js";
import { sharesOf, type Column, type Filling, type Table } from "../../model/schema.js";
import { suggest } from "../../model/suggest.js";
import { INVALID } from "../../model/value-types/index.js";
import { checkRenames, sourcesOf } from "./check-renames.js";
import { reversedChoices } from "./choices.js";
import {
  describeLoss,
  lostChoices,
  lostClasses,
  lostColumns,
  lostTables,
  strandedShares,
  type Loss,
} from "./losses.js";
import {
  matchSchemas,
  nameOf,
  reversed,
  unmatchedColumns,
  unmatchedTables,
  type Renames,
  type TablePair,
  withKeyOrders,
} from "./matching.js";
import { gainsOf } from "./partial-columns.js";
import { recordedRenames } from "./recorded-names.js";
import { stepsOf, valueSteps, type Step } from "./steps.js";

/** What only the person can say. */
export interface Decisions {
  renames: Renames;
  /** By property, such as `Race.city`. Null says that the table has no rows to fill. */
  fills: Map<string, string | null>;
  allowsDataLoss: boolean;
}

/** What an old column gets when `down` brings it back. */
const PLACEHOLDERS: Partial<Record<Column["type"], string>> = {
  varchar: "",
  text: "",
  json: "{}",
  blob: "",
  instant: "1970-01-01",
  date: "1970-01-01",
  time: "00:00",
};

/** The change from the last migration's tables to those that the classes need. */
export class SchemaChange {
  /** The tables as the migration leaves them. */
  readonly after: Table[];
  private readonly pairs: TablePair[];
  private readonly classNames: Map<string, string>;

  constructor(
    private readonly before: Table[],
    wanted: Table[],
    private readonly decisions: Decisions,
  ) {
    const { renames } = decisions;
    this.after = withKeyOrders(before, wanted, renames);
    this.pairs = matchSchemas(before, this.after, renames);
    this.classNames = new Map([...renames].filter(([from]) => !from.includes(".")));
  }

  /** A new subclass or list item needs no step, but the snapshot has to know it in order to miss it later. */
  isEmpty(): boolean {
    const { before, after, pairs, classNames } = this;
    const { renames } = this.decisions;
    const knowsItems = (old: Column, { items = [] }: Column): boolean =>
      items.every((item) => old.items?.includes(item) ?? true);
    const classesOf = ({ discriminator }: Table): string =>
      Object.keys(discriminator?.values ?? {})
        .sort()
        .join();
    return (
      pairs.every((pair) => classesOf(pair.before) === classesOf(pair.after)) &&
      pairs.every((pair) => strandedShares(pair, classNames).length === 0) &&
      pairs.every(({ columns }) => [...columns].every(([old, now]) => knowsItems(old, now))) &&
      this.losses().length === 0 &&
      stepsOf({ before, after, pairs, classNames, renames, fillingOf: () => ({ fill: "" }) })
        .length === 0
    );
  }

  losses(): Loss[] {
    const { before, after, pairs, decisions } = this;
    return [
      ...lostTables(unmatchedTables(before, after, pairs), decisions.renames),
      ...pairs.flatMap((pair) => lostClasses(pair, decisions.renames)),
      ...pairs.flatMap((pair) => lostColumns(pair, decisions.renames)),
      ...pairs.flatMap((pair) => lostChoices(pair, decisions.renames)),
    ];
  }

  /** The required columns that existing rows have no value for. */
  unfilled(): Column[] {
    return this.pairs
      .flatMap((pair) => newlyRequired(pair, this.classNames))
      .filter(
        (column) =>
          (column.default ?? column.fill) === undefined && this.givenFill(column) === undefined,
      );
  }

  /** Refuses what would be a guess, and gives the steps each way. */
  steps(): { up: Step[]; down: Step[] } {
    const { before, after, pairs, classNames, decisions } = this;
    const problems: Diagnostic[] = [
      ...pairs.flatMap((pair) => strandedShares(pair, decisions.renames)),
      ...(decisions.allowsDataLoss ? [] : this.losses()).map(describeLoss),
      ...pairs.flatMap((pair) => this.repeatedFills(pair)),
      ...this.unfilled().map(({ source }) => ({
        message: `${nameOf(source)} is required, and existing rows have no value for it`,
        hint: `Give it a default in the class, or: --fill ${nameOf(source)}=VALUE\nIf its table is empty everywhere: --fill ${nameOf(source)}`,
      })),
    ];
    if (problems.length > 0) throw new UserError(problems);
    const recorded = recordedRenames(pairs, decisions.renames);
    const undone = recorded.map((steps) =>
      steps.map((each) => ({ ...each, from: each.to, to: each.from })),
    );
    return {
      up: stepsOf({
        before,
        after,
        pairs,
        classNames,
        renames: decisions.renames,
        fillingOf: (_, column) => filling(this.givenFill(column) ?? column.fill),
      }).concat(recorded.flatMap(valueSteps)),
      down: stepsOf({
        before: after,
        after: before,
        pairs: reversed(pairs),
        classNames: new Map([...classNames].map(([from, to]) => [to, from])),
        renames: reversedChoices(pairs, decisions.renames),
        fillingOf: placeholderFor,
      }).concat(undone.flatMap(valueSteps)),
    };
  }

  /** The unique columns in which every existing row would get the same value. */
  private repeatedFills(pair: TablePair): Diagnostic[] {
    const filled = newlyRequired(pair, this.classNames).filter((column) => {
      const given = this.givenFill(column);
      return given !== null && (given ?? column.default ?? column.fill) !== undefined;
    });
    return pair.after.indexes.flatMap(({ unique, columns }) => {
      const found = columns.map((name) => filled.find((column) => column.name === name));
      if (!unique || found.includes(undefined)) return [];
      const source = nameOf(found[0]?.source);
      return {
        message: `${source} is unique, so existing rows cannot all be given one value`,
        hint: `Add it as optional, give each row its value, then make it required.\nIf its table is empty everywhere: --fill ${source}`,
      };
    });
  }

  /** A reference with a composite key is filled with an id, whose parts go to its columns. */
  private givenFill({ source = "" }: Column): string | null | undefined {
    const text = this.decisions.fills.get(nameOf(source));
    const isComposite = this.after.some(({ columns }) =>
      columns.some((each) => each.source === `${nameOf(source)}#1`),
    );
    return text && isComposite ? text.split(",")[Number(source.split("#")[1] ?? 0)] : text;
  }

  /** Refuses flags that do not suit the change. */
  checkDecisions(): void {
    checkRenames(this.before, this.after, this.pairs, this.decisions.renames);
    const { fills } = this.decisions;
    const now = sourcesOf(this.after);
    for (const source of fills.keys()) {
      const columns = this.after
        .flatMap((table) => table.columns.flatMap(sharesOf))
        .filter((column) => nameOf(column.source) === source);
      if (columns.length === 0)
        throw new UsageError(`--fill: the classes have no ${source}`, suggest(source, now));
      const misfit = columns.find((column) => {
        const text = this.givenFill(column);
        return text !== null && (text === undefined || storedFromText(text, column) === INVALID);
      });
      if (misfit)
        throw new UsageError(
          `--fill: "${fills.get(source)}" does not suit ${source}, which is ${misfit.values?.join(" or ") ?? misfit.type}`,
        );
    }
  }
}

/** The columns, or a property's share of one, in which existing rows come to need a value. */
function newlyRequired(pair: TablePair, classNames: Map<string, string>): Column[] {
  const wereOptional = [...pair.columns].flatMap(([old, now]) => (old.nullable ? now : []));
  return [...unmatchedColumns(pair).added, ...wereOptional].flatMap((column) => {
    if (!column.nullable) return column;
    const shares = gainsOf(pair, column, classNames).map(({ share }) => share);
    return shares.filter(({ partial }) => partial?.isRequired);
  });
}

function filling(fill: string | undefined): Filling {
  return fill === undefined ? {} : { fill };
}

function placeholderFor({ indexes, foreignKeys }: Table, column: Column): Filling {
  if (column.nullable || column.default !== undefined) return filling(column.fill);
  // No one value would do for all rows.
  const isPersonal = [...foreignKeys, ...indexes.filter(({ unique }) => unique)].some(
    ({ columns }) => columns.includes(column.name),
  );
  return isPersonal
    ? { orNullable: true }
    : { fill: column.fill ?? column.values?.[0] ?? PLACEHOLDERS[column.type] ?? "0" };
}

export function isSameSchema(before: Table[], after: Table[]): boolean {
  return new SchemaChange(before, after, {
    renames: new Map(),
    fills: new Map(),
    allowsDataLoss: false,
  }).isEmpty();
}
