import type { CompiledQuery, QueryResult } from "kysely";
import { memoize } from "../../support/memoize.js";
import { quote } from "../quote.js";
import type { SqliteDatabase } from "./engine.js";
import { planOf, type Instruction, type Plan } from "./plan.js";
import { toParameter } from "./values.js";

/**
 * `indexed` takes as long as the run of entries that match, and `limited` reads a table until it has
 * enough rows. Either is usually quick, but need not be.
 */
export type Effort = "quick" | "indexed" | "limited" | "slow";

/** A table of this many rows is read in a millisecond or two. */
const MAX_SCANNED = 2000;
/** An index seldom leads to more than a tenth of its table. */
const MAX_SEARCHED = 10 * MAX_SCANNED;
/** How long a schema and the size of a small table are trusted, since other processes write too. */
const FRESH_MS = 1000;
/** To take a table that has shrunk for a large one does little harm. */
const LARGE_FRESH_MS = 60_000;
const MAX_CACHED_PLANS = 1000;

const READ = /^\s*(select|with)\b/i;
const CHANGE_OF_SCHEMA = /^\s*(create|drop|alter)\b/i;
const ABOUT_THE_CONNECTION = /\b(last_insert_rowid|(total_)?changes)\s*\(|\bpragma_/i;
const MATCHES_TEXT = /\b(like|glob|regexp|match|instr)\b/i;
const WINDOW = / limit \? offset \?$/;

interface Reading extends Omit<Plan, "walks"> {
  tables: { name: string; maxQuick: number }[];
  /** Unless all of those tables are small. */
  effort: Effort;
}

interface Schema {
  version: unknown;
  tableAt: Map<number, string>;
  virtualTables: string[];
}

/** Tells how long a query may take, from its plan and the sizes of the tables that it walks. */
export class EffortGauge {
  private readonly readings = new Map<string, Reading | null>();
  private readonly sizes = new Map<string, { rows: number; at: number }>();
  private schema?: Schema;
  private checkedAt = -Infinity;
  private written = 0;

  constructor(private readonly database: SqliteDatabase) {}

  /** Also `quick` for what only this connection can run, and for a query with a fault. */
  effortOf(query: CompiledQuery): Effort {
    if (!READ.test(query.sql)) return "quick";
    try {
      this.refresh();
      const reading = this.readingOf(query);
      if (!reading || (reading.takesEveryRow && windowEnd(query) <= MAX_SCANNED)) return "quick";
      if (reading.tables.every(({ name, maxQuick }) => this.sizeOf(name) <= maxQuick))
        return "quick";
      return reading.effort;
    } catch {
      return "quick";
    }
  }

  /** What this connection has written counts at once. */
  noteStatement({ sql }: CompiledQuery, { rows, numAffectedRows }: QueryResult<unknown>): void {
    if (sql.startsWith("select ")) return;
    this.written += Number(numAffectedRows ?? rows.length);
    if (this.written > MAX_SCANNED / 2 || CHANGE_OF_SCHEMA.test(sql)) this.checkedAt = -Infinity;
  }

  private refresh(): void {
    const now = performance.now();
    if (now - this.checkedAt < FRESH_MS) return;
    const [pragma] = this.all<{ schema_version: number }>("pragma schema_version");
    if (!this.schema || this.schema.version !== pragma?.schema_version) {
      this.schema = this.readSchema(pragma?.schema_version);
      this.readings.clear();
      this.sizes.clear();
    }
    for (const [name, { rows, at }] of this.sizes)
      if (rows <= MAX_SEARCHED || now - at > LARGE_FRESH_MS) this.sizes.delete(name);
    [this.checkedAt, this.written] = [now, 0];
  }

  private readSchema(version: unknown): Schema {
    const trees = this.all<{ page: number; name: string }>(
      "select rootpage as page, tbl_name as name from sqlite_master where type in ('table', 'index')",
    );
    return {
      version,
      tableAt: new Map(trees.map(({ page, name }) => [page, name])),
      virtualTables: trees.filter(({ page }) => !page).map(({ name }) => name),
    };
  }

  private readingOf({ sql, parameters }: CompiledQuery): Reading | null {
    if (this.readings.size >= MAX_CACHED_PLANS) this.readings.clear();
    return memoize(this.readings, shapeOf(sql), () => {
      const values = parameters.map(toParameter);
      const plan = planOf(this.all<Instruction>(`explain ${sql}`, values));
      if (!plan || !this.schema || ABOUT_THE_CONNECTION.test(sql)) return null;
      const { tableAt, virtualTables } = this.schema;
      const walked = plan.walks.map(({ rootPage, isWhole }) => ({
        name: tableAt.get(rootPage) ?? "sqlite_master",
        maxQuick: isWhole ? MAX_SCANNED : MAX_SEARCHED,
      }));
      // What a full-text index does is not in the plan.
      const virtual = virtualTables
        .filter((name) => sql.includes(name))
        .map((name) => ({ name, maxQuick: MAX_SCANNED }));
      return {
        ...plan,
        tables: [...walked, ...virtual],
        effort: effortIfLarge(plan, sql),
      };
    });
  }

  /** Counts no further than matters. */
  private sizeOf(table: string): number {
    return memoize(this.sizes, table, () => {
      const some = `select 1 from ${quote(table)} limit ${MAX_SEARCHED + 1}`;
      const [found] = this.all<{ total: number }>(`select count(*) as total from (${some})`);
      return { rows: found?.total ?? 0, at: performance.now() };
    }).rows;
  }

  private all<Result>(sql: string, values: unknown[] = []): Result[] {
    return this.database.prepare(sql).all(...values) as Result[];
  }
}

function effortIfLarge({ walks, mayStopEarly }: Plan, sql: string): Effort {
  if (MATCHES_TEXT.test(sql)) return "slow";
  if (!walks.some(({ isWhole }) => isWhole)) return "indexed";
  return mayStopEarly ? "limited" : "slow";
}

/** The same for statements that differ only in how many values they list. */
export function shapeOf(sql: string): string {
  return sql.replace(/\?(?:, \?)+/g, "?, ?");
}

function windowEnd({ sql, parameters }: CompiledQuery): number {
  const [limit, offset] = WINDOW.test(sql) ? parameters.slice(-2).map(Number) : [];
  return limit === undefined || limit < 0 ? Infinity : limit + (offset ?? 0);
}
