import { EventEmitter, once } from "node:events";
import { inCursorsTurn } from "../../database/sharing.js";
import { currentContext, type Context } from "../../support/context.js";
import { memoize } from "../../support/memoize.js";
import { HttpError } from "../http-error.js";
import { Spool } from "./spool.js";

const MAX_DOWNLOADS = 20;
const MAX_STALL_MS = 5 * 60_000;
const RETRY_AFTER_SECONDS = 30;

type Controller = ReadableStreamDefaultController<Uint8Array>;

const downloads = new WeakMap<Context, Set<Download>>();

/** Made at the database's pace and sent at the client's, so that a slow client holds no connection. */
class Download {
  private readonly spool = new Spool();
  private readonly events = new EventEmitter();
  private making?: Promise<void>;
  private outcome?: "whole" | { error: unknown };
  private stall?: NodeJS.Timeout;
  private isOver = false;

  constructor(
    private readonly chunks: AsyncIterable<Uint8Array>,
    private readonly running: Set<Download>,
    private readonly context = currentContext(),
  ) {}

  async pull(stream: Controller): Promise<void> {
    clearTimeout(this.stall);
    // Not before, since the body of a response may never be read.
    this.making ??= this.context.run(() => this.make());
    try {
      while (this.spool.isEmpty && !this.outcome) await once(this.events, "progress");
      if (typeof this.outcome === "object") throw this.outcome.error;
      const chunk = this.spool.isEmpty ? undefined : await this.spool.take();
      if (this.isOver) return;
      if (!chunk) return await this.cancel().then(() => stream.close());
      stream.enqueue(chunk);
      this.stall = setTimeout(() => this.giveUp(stream), MAX_STALL_MS).unref();
    } catch (error) {
      await this.cancel();
      throw error;
    }
  }

  async cancel(): Promise<void> {
    this.isOver = true;
    clearTimeout(this.stall);
    await this.making;
    this.running.delete(this);
    await this.spool.close();
  }

  private giveUp(stream: Controller): void {
    stream.error(new Error("A download was broken off, because its client had stopped reading."));
    this.cancel().catch(() => undefined);
  }

  private async make(): Promise<void> {
    this.running.add(this);
    try {
      await inCursorsTurn(async () => {
        if (this.isOver) return;
        for await (const chunk of this.chunks) {
          if (this.isOver) return;
          await this.spool.add(chunk);
          this.events.emit("progress");
        }
      });
      this.outcome = "whole";
    } catch (error) {
      this.outcome = { error };
    }
    this.events.emit("progress");
  }
}

/** A response's body, from chunks that are read through a cursor. It ends in an error unless it is whole. */
export function download(chunks: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const running = memoize(downloads, currentContext().root, () => new Set<Download>());
  if (running.size >= MAX_DOWNLOADS)
    throw new HttpError(503, undefined, { "Retry-After": String(RETRY_AFTER_SECONDS) });
  return new ReadableStream(new Download(chunks, running), { highWaterMark: 0 });
}
