import { Worker } from "node:worker_threads";
import { messageOf } from "../../../model/diagnostics.js";
import type { Row } from "../dialect.js";
import { markTrouble } from "../trouble.js";
import { guard, unguard } from "./exit-guard.js";
import type { Reply, Request, Start } from "./reader-thread.js";
import { toRow } from "./values.js";

/** A package has this file beside its chunks. */
const THREAD = new URL("reader-thread.js", import.meta.url);

/** A read-only connection in a thread of its own. It keeps the process alive only while it has work. */
export class Reader {
  /** Rejects if the thread cannot start, or cannot open the database. */
  readonly ready: Promise<unknown>;
  readonly ended: Promise<void>;
  hasEnded = false;
  private readonly worker: Worker;
  private readonly asked: { resolve(reply: Reply): void; reject(error: Error): void }[] = [];
  private cause: unknown = "it was closed";
  private isClosing = false;

  constructor(path: string) {
    const start: Start = { path, activity: guard() };
    this.worker = new Worker(THREAD, {
      workerData: start,
      // The process's own options, such as a module to preload, are not meant for this thread.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
    });
    this.ready = this.nextReply();
    this.worker.on("error", (error) => (this.cause = error));
    this.worker.on("message", (reply: Reply) => {
      this.asked.shift()?.resolve(reply);
      if (this.asked.length === 0 && !this.isClosing) this.worker.unref();
    });
    this.ended = new Promise((resolve) =>
      this.worker.once("exit", () => {
        this.hasEnded = true;
        unguard(start.activity);
        for (const { reject } of this.asked.splice(0)) reject(this.lost());
        resolve();
      }),
    );
  }

  async ask(request: Request): Promise<Row[]> {
    if (this.hasEnded) throw this.lost();
    this.send(request);
    const reply = await this.nextReply();
    if ("rows" in reply) return reply.rows.map((row) => toRow(row, reply.columns));
    // The trace that matters leads to the caller.
    Error.captureStackTrace(reply.error);
    throw Object.assign(reply.error, reply.fields);
  }

  /** After the query that is running, since SQLite cannot be interrupted from here. */
  close(): Promise<void> {
    this.isClosing = true;
    this.send("close");
    return this.ended;
  }

  private send(request: Request | "close"): void {
    this.worker.postMessage(request);
    this.worker.ref();
  }

  private nextReply(): Promise<Reply> {
    return new Promise((resolve, reject) => this.asked.push({ resolve, reject }));
  }

  private lost(): Error {
    const { cause } = this;
    const error = new Error(`A thread that reads the database ended: ${messageOf(cause)}`, {
      cause,
    });
    return markTrouble(error, "unavailable");
  }
}
