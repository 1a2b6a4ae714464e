// What runs in a reader's thread: a read-only connection that answers one request at a time.
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../../../model/diagnostics.js";
import { addFunctions } from "./dialect.js";
import { loadSqlite, MAX_WAIT_FOR_LOCK, type SqliteDatabase } from "./engine.js";
import { unlessExiting, type Activity } from "./exit-guard.js";
import { Statements } from "./statements.js";
import { narrowed } from "./values.js";

export interface Start {
  path: string;
  activity: Activity;
}

export type Request =
  { kind: "all" | "start"; sql: string; values: unknown[] } | { kind: "next"; size: number };

interface Table {
  columns: string[];
  rows: unknown[][];
}

/** A message would carry an error without its codes, so they go beside it. */
export type Reply = Table | { error: Error; fields: object };

class Session {
  private readonly statements: Statements;
  private cursor?: { columns: string[]; rows: Iterator<unknown[]> };

  constructor(private readonly database: SqliteDatabase) {
    database.exec(`pragma busy_timeout = ${MAX_WAIT_FOR_LOCK}`);
    addFunctions(database);
    this.statements = new Statements(database);
  }

  replyTo(request: Request): Reply {
    try {
      return this.answer(request);
    } catch (error) {
      return error instanceof Error
        ? { error, fields: { ...error } }
        : { error: new Error(messageOf(error)), fields: {} };
    }
  }

  close(): void {
    this.cursor?.rows.return?.();
    this.database.close();
  }

  private answer(request: Request): Table {
    if (request.kind === "next") return this.nextRows(request.size);
    const { statement, columns } = this.statements.prepare(request.sql);
    if (request.kind === "all") {
      const rows = statement.all(...request.values);
      return { columns: columns(), rows };
    }
    this.cursor = { columns: columns(), rows: statement.iterate(...request.values) };
    return this.nextRows(0);
  }

  private nextRows(size: number): Table {
    const rows: unknown[][] = [];
    while (rows.length < size) {
      const next = this.cursor?.rows.next();
      if (!next || next.done) break;
      rows.push(next.value.map(narrowed));
    }
    return { columns: this.cursor?.columns ?? [], rows };
  }
}

const { path, activity } = workerData as Start;

await unlessExiting(activity, async () => {
  const DatabaseSync = await loadSqlite();
  const session = new Session(new DatabaseSync(path, { readOnly: true }));
  const receive = (request: Request | "close"): void => {
    if (request !== "close") return parentPort?.postMessage(session.replyTo(request));
    session.close();
    parentPort?.close();
  };
  parentPort?.on("message", (request) => void unlessExiting(activity, () => receive(request)));
  parentPort?.postMessage("ready");
});
