import { realpathSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import type { CompiledQuery } from "kysely";
import { messageOf } from "../../../model/diagnostics.js";
import { log } from "../../support/log.js";
import { readingAhead } from "../batches.js";
import type { Row } from "../dialect.js";
import { MAX_WAIT_FOR_TURN, Turns } from "../turns.js";
import { shapeOf, type Effort } from "./effort.js";
import { Reader } from "./reader.js";
import { toParameter } from "./values.js";

/** One core is left to the main thread, but a single long query must not hold up all others. */
const SLOW_AT_ONCE = Math.min(Math.max(availableParallelism() - 1, 2), 4);
const OTHERS_AT_ONCE = 2;
/** Starting one takes a tenth of a second, which a quiet app should not pay at each visit. */
const KEPT_IDLE = 2;
const MAX_IDLE_MS = 60_000;

function identityOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev} ${stats.ino}`;
}

/** The threads that read one database file. Each starts when a query needs it. */
export class Readers {
  /** False once a thread has failed to start: then the main connection does all the work. */
  canStart = true;
  private readonly path: string;
  private readonly file: string | undefined;
  private readonly all = new Set<Reader>();
  private readonly idle: { reader: Reader; timer: NodeJS.Timeout }[] = [];
  /** A query waits only behind those of its own kind. */
  private readonly lanes = {
    indexed: new Turns(OTHERS_AT_ONCE, MAX_WAIT_FOR_TURN),
    limited: new Turns(OTHERS_AT_ONCE, MAX_WAIT_FOR_TURN),
    slow: new Turns(SLOW_AT_ONCE, MAX_WAIT_FOR_TURN),
  };
  private readonly ofShape = new Map<string, { turns: Turns; users: number }>();
  private hasStarted = false;
  private isClosed = false;

  /** `path` is of the file that the main connection has just opened. */
  constructor(path: string) {
    this.path = realpathSync(path);
    this.file = identityOf(this.path);
  }

  /** Undefined if there can be no threads. */
  read(query: CompiledQuery, effort: Exclude<Effort, "quick">): Promise<Row[] | undefined> {
    const run = (): Promise<Row[] | undefined> => this.lanes[effort].during(() => this.run(query));
    return effort === "slow" ? run() : this.aloneOfItsShape(query, run);
  }

  /** Takes no turn, so the queries that its consumer makes meanwhile cannot be kept waiting by it. */
  async cursor(query: CompiledQuery, size: number): Promise<AsyncIterable<Row[]> | undefined> {
    const reader = await this.take();
    return reader && batchesFrom(reader, query, size);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const { timer } of this.idle.splice(0)) clearTimeout(timer);
    await Promise.all([...this.all].map((reader) => reader.close()));
  }

  /** If such a query proves slow, however many ask it, the other thread stays free. */
  private async aloneOfItsShape<Result>(
    { sql }: CompiledQuery,
    work: () => Promise<Result>,
  ): Promise<Result> {
    const shape = shapeOf(sql);
    const queue = this.ofShape.get(shape) ?? { turns: new Turns(1, MAX_WAIT_FOR_TURN), users: 0 };
    this.ofShape.set(shape, queue);
    queue.users += 1;
    try {
      return await queue.turns.during(work);
    } finally {
      queue.users -= 1;
      if (queue.users === 0) this.ofShape.delete(shape);
    }
  }

  private async run({ sql, parameters }: CompiledQuery): Promise<Row[] | undefined> {
    const reader = await this.take();
    if (!reader) return undefined;
    try {
      return await reader.ask({ kind: "all", sql, values: parameters.map(toParameter) });
    } finally {
      this.rest(reader);
    }
  }

  private async take(): Promise<Reader | undefined> {
    if (this.isClosed) throw new Error("The database is closed.");
    for (let last = this.idle.pop(); last; last = this.idle.pop()) {
      clearTimeout(last.timer);
      if (!last.reader.hasEnded) return last.reader;
    }
    let isReplaced = false;
    try {
      // The main connection keeps to the file that it opened, and a thread has to agree with it.
      isReplaced = identityOf(this.path) !== this.file;
      if (isReplaced)
        throw new Error(`${this.path} has been replaced or removed. Restart the app.`);
      const reader = new Reader(this.path);
      this.all.add(reader);
      void reader.ended.then(() => this.all.delete(reader));
      await reader.ready;
      this.hasStarted = true;
      return reader;
    } catch (error) {
      if (this.canStart)
        log.warn(`A slow query runs on the main thread, for want of another: ${messageOf(error)}`);
      // Where one has started before, the next may too.
      this.canStart = this.hasStarted && !isReplaced;
      return undefined;
    }
  }

  private rest(reader: Reader): void {
    if (this.isClosed) return;
    const retire = (): void => {
      if (this.idle.length > KEPT_IDLE) void this.idle.shift()?.reader.close();
    };
    this.idle.push({ reader, timer: setTimeout(retire, MAX_IDLE_MS).unref() });
  }
}

async function* batchesFrom(
  reader: Reader,
  { sql, parameters }: CompiledQuery,
  size: number,
): AsyncGenerator<Row[]> {
  try {
    await reader.ask({ kind: "start", sql, values: parameters.map(toParameter) });
    yield* readingAhead(() => reader.ask({ kind: "next", size }), size);
  } finally {
    await reader.close();
  }
}
