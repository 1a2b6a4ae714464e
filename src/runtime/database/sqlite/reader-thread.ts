// What runs in a reader's thread: a read-only connection that answers one request at a time.
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../../../model/diagnostics.js";
import { addFunctions } from "./dialect.js";
import { loadSqlite, MAX_WAIT_FOR_LOCK } from "./engine.js";
import { Statements } from "./statements.js";
import { narrowed } from "./values.js";

export type Request =
  | { kind: "all" | "start"; sql: string; values: unknown[] }
  | { kind: "next"; size: number }
  | { kind: "close" };

export interface Table {
  columns: string[];
  rows: unknown[][];
}

/** A message would carry an error without its codes, so they go beside it. */
export type Reply = Table | { error: Error; fields: object };

const DatabaseSync = await loadSqlite();
const database = new DatabaseSync(String(workerData), { readOnly: true });
database.exec(`pragma busy_timeout = ${MAX_WAIT_FOR_LOCK}`);
addFunctions(database);
const statements = new Statements(database);
let cursor: { columns: string[]; rows: Iterator<unknown[]> } | undefined;

function nextRows(size: number): Table {
  const rows: unknown[][] = [];
  while (rows.length < size) {
    const next = cursor?.rows.next();
    if (!next || next.done) break;
    rows.push(next.value.map(narrowed));
  }
  return { columns: cursor?.columns ?? [], rows };
}

function answer(request: Exclude<Request, { kind: "close" }>): Table {
  if (request.kind === "next") return nextRows(request.size);
  const { statement, columns } = statements.prepare(request.sql);
  if (request.kind === "all") {
    const rows = statement.all(...request.values);
    return { columns: columns(), rows };
  }
  cursor = { columns: columns(), rows: statement.iterate(...request.values) };
  return nextRows(0);
}

function replyTo(request: Exclude<Request, { kind: "close" }>): Reply {
  try {
    return answer(request);
  } catch (error) {
    return error instanceof Error
      ? { error, fields: { ...error } }
      : { error: new Error(messageOf(error)), fields: {} };
  }
}

const send = (message: Reply | "ready"): void => parentPort?.postMessage(message);

parentPort?.on("message", (request: Request) => {
  if (request.kind !== "close") return send(replyTo(request));
  cursor?.rows.return?.();
  database.close();
  parentPort?.close();
});
send("ready");
