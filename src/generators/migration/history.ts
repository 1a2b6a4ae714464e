import { describeSpec } from "../../model/column-values.js";
import type { Diagnostic } from "../../model/diagnostics.js";
import type { Column, Repeat, Table } from "../../model/schema.js";
import { holdsText } from "../../model/search.js";

/** The tables as one migration leaves them. */
export interface Snapshot {
  name: string;
  tables: Table[];
  /** The migrations that it was written after. Release 0.1 did not record them. */
  follows?: string[];
}

/** A table, or one thing in it, which a migration can change by itself. */
interface Part {
  table: string;
  content: Partial<Table>;
  /** Differs if the database does. */
  shape: string;
  /** The parts without which it cannot exist. */
  needs: string[];
}

/** By a description such as `the column race.city`. */
type Parts = Map<string, Part>;
type Difference = { key: string; old?: Part; now?: Part };

export const numberOf = (name = "0"): number => Number.parseInt(name, 10);

function partsOf(tables: Table[]): Parts {
  const parts: Parts = new Map();
  const within = (table: string, columns: string[]): string[] => [
    `the table ${table}`,
    ...columns.map((column) => `the column ${table}.${column}`),
  ];
  for (const { name, columns, indexes, foreignKeys, discriminator, ...rest } of tables) {
    const add = (key: string, content: Partial<Table>, shape: string, needs: string[]): void =>
      void parts.set(key, { table: name, content, shape, needs });
    add(`the table ${name}`, rest, rest.primaryKey.join(), []);
    for (const column of columns) {
      const key = `the column ${name}.${column.name}`;
      add(key, { columns: [column] }, describeSpec(column), within(name, []));
    }
    for (const index of indexes) {
      const needs = within(name, index.columns);
      add(`the index ${index.name}`, { indexes: [index] }, JSON.stringify(index), needs);
    }
    for (const key of foreignKeys) {
      const needs = [...within(name, key.columns), ...within(key.table, key.references)];
      const description = `the foreign key ${name} (${key.columns.join(", ")})`;
      add(description, { foreignKeys: [key] }, JSON.stringify(key), needs);
    }
    for (const [owner, value] of Object.entries(discriminator?.values ?? {})) {
      const own = { column: discriminator?.column ?? "", values: { [owner]: value } };
      add(`the class ${owner}`, { discriminator: own }, "", within(name, []));
    }
  }
  return parts;
}

function tablesOf(parts: Parts): Table[] {
  const tables = new Map<string, Table>();
  for (const { table: name, content } of parts.values()) {
    const { columns = [], indexes = [], foreignKeys = [], discriminator, ...rest } = content;
    const empty = { name, primaryKey: [], columns: [], indexes: [], foreignKeys: [] };
    const table: Table = Object.assign(tables.get(name) ?? empty, rest);
    table.columns.push(...columns);
    table.indexes.push(...indexes);
    table.foreignKeys.push(...foreignKeys);
    if (discriminator) {
      const values = { ...table.discriminator?.values, ...discriminator.values };
      table.discriminator = { ...discriminator, values };
    }
    tables.set(name, table);
  }
  return [...tables.values()];
}

function differences(before: Parts, after: Parts): Difference[] {
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((key) => ({ key, old: before.get(key), now: after.get(key) }))
    .filter(({ old, now }) => JSON.stringify(old?.content) !== JSON.stringify(now?.content));
}

/** Why two changes cannot be made in either order, if they cannot. */
function clashOf(ours: Difference, theirs: Difference): string | undefined {
  const takesAway = ({ key, now }: Difference, other: Difference): boolean =>
    !now && ((other.now ?? other.old)?.needs.includes(key) ?? false);
  if (ours.key === theirs.key) return `both ${ours.old ? "change" : "add"} ${ours.key}`;
  if (takesAway(ours, theirs))
    return `this one drops or renames ${ours.key}, which the other needs for ${theirs.key}`;
  if (takesAway(theirs, ours))
    return `the other drops or renames ${theirs.key}, which this one needs for ${ours.key}`;
  return undefined;
}

/** Why a column cannot join a full-text index after the other changes, if it cannot. */
function searchClashOf(changes: Difference[], others: Difference[]): string | undefined {
  const columnOf = (part?: Part): Column | undefined => part?.content.columns?.[0];
  const lost = changes
    .filter(({ old, now }) => columnOf(now)?.searchable && !columnOf(old)?.searchable)
    .find(({ key }) =>
      others.some((other) => other.key === key && !holdsText(columnOf(other.now))),
    );
  return lost && `one drops, renames or retypes ${lost.key}, which the other makes searchable`;
}

/** Whether one of the `steps` is on the table, or on the column, that has changed. */
function isMadeBy({ old, now }: Difference, steps: string[]): boolean {
  const { table = "", content } = now ?? old ?? {};
  const column = content?.columns?.[0]?.name;
  return steps.some((step) => {
    const [method = "", ...names] = step.split(" ");
    return names.includes(table) && (!column || method.endsWith("Table") || names.includes(column));
  });
}

/** Which migration was written after which. Branches make several lines, until one follows them all. */
export class History {
  /** The last migration of each line. */
  readonly heads: Snapshot[];
  private readonly parents = new Map<Snapshot, Snapshot[]>();
  /** Each migration with all that came before it. */
  private readonly lines = new Map<Snapshot, Set<Snapshot>>();

  /** `snapshots` are in the order in which their migrations run. */
  constructor(private readonly snapshots: Snapshot[]) {
    for (const snapshot of snapshots) {
      const parents = this.parentsOf(snapshot);
      this.parents.set(snapshot, parents);
      this.lines.set(snapshot, new Set([...parents.flatMap((each) => this.line(each)), snapshot]));
    }
    const followed = new Set([...this.parents.values()].flat());
    this.heads = snapshots.filter((each) => !followed.has(each));
  }

  /** The tables once every line has run. */
  tables(): Table[] {
    const [only, ...others] = this.heads;
    return others.length === 0 ? (only?.tables ?? []) : tablesOf(this.joined(this.heads));
  }

  /** The pairs of migrations that were each written without the other, the earlier first. */
  strangers(): [Snapshot, Snapshot][] {
    return this.snapshots.flatMap((later, index) =>
      this.snapshots
        .slice(0, index)
        .filter((earlier) => !this.lines.get(later)?.has(earlier))
        .map((earlier): [Snapshot, Snapshot] => [earlier, later]),
    );
  }

  /** A database at one branch runs the other's migrations last, so their order must not matter. */
  clashes(repeats: Repeat[]): Diagnostic[] {
    return this.strangers().flatMap(([earlier, later]) => {
      const names = [earlier.name, later.name];
      if (this.areJoined(names)) return [];
      const { steps = [] } = repeats.find((each) => each.migrations.join() === names.join()) ?? {};
      const apartFrom = (own: Snapshot, other: Snapshot): Difference[] => {
        const shapes = new Map(this.changesOf(other).map(({ key, now }) => [key, now?.shape]));
        return this.changesOf(own).filter((change) => {
          const { key, old, now } = change;
          const isShared = shapes.has(key) && shapes.get(key) === now?.shape;
          return old?.shape !== now?.shape && !(isShared && isMadeBy(change, steps));
        });
      };
      const others = apartFrom(earlier, later);
      const own = apartFrom(later, earlier);
      const reason =
        own.flatMap((ours) => others.flatMap((theirs) => clashOf(ours, theirs) ?? []))[0] ??
        searchClashOf(this.changesOf(later), others) ??
        searchClashOf(this.changesOf(earlier), own);
      const location = { file: `migrations/${later.name}.ts` };
      return reason ? { location, message: `it clashes with ${earlier.name}: ${reason}` } : [];
    });
  }

  /** Whether one line has all of these migrations. */
  areJoined(names: string[]): boolean {
    return this.heads.some((head) =>
      names.every((name) => this.line(head).some((each) => each.name === name)),
    );
  }

  private line(snapshot: Snapshot): Snapshot[] {
    return [...(this.lines.get(snapshot) ?? [])];
  }

  /** One that does not say is taken to follow the likest of those with the number before its own. */
  private parentsOf({ name, tables, follows }: Snapshot): Snapshot[] {
    const earlier = this.snapshots.filter((each) => numberOf(each.name) < numberOf(name));
    const named = earlier.filter((each) => follows?.includes(each.name));
    if (named.length > 0 || follows?.length === 0) return named;
    const distance = (other: Snapshot): number =>
      differences(partsOf(other.tables), partsOf(tables)).length;
    return earlier
      .filter((each) => numberOf(each.name) === numberOf(earlier.at(-1)?.name))
      .sort((a, b) => distance(a) - distance(b))
      .slice(0, 1);
  }

  private changesOf(snapshot: Snapshot): Difference[] {
    return differences(this.joined(this.parents.get(snapshot) ?? []), partsOf(snapshot.tables));
  }

  private joined([first, ...others]: Snapshot[]): Parts {
    const parts = partsOf(first?.tables ?? []);
    const included = new Set(first && this.line(first));
    const brought = new Set(others.flatMap((each) => this.line(each)));
    for (const snapshot of this.snapshots) {
      if (!brought.has(snapshot) || included.has(snapshot)) continue;
      for (const { key, old, now } of this.changesOf(snapshot)) {
        if (!now) parts.delete(key);
        // A mere change of description must not undo what the other line did.
        else if (old?.shape !== now.shape || parts.get(key)?.shape === now.shape)
          parts.set(key, now);
      }
    }
    return parts;
  }
}
