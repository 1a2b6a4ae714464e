import { createHmac } from "node:crypto";
import { hostname } from "node:os";
import { Queue, Worker as QueueWorker } from "bullmq";
import { Redis } from "ioredis";
import { messageOf } from "../../model/diagnostics.js";
import { currentSite } from "../http/site.js";
import { currentContext } from "../support/context.js";
import { log } from "../support/log.js";
import { CONCURRENCY, type Worker } from "./backend.js";
import { poll } from "./polling.js";
import { startRunner } from "./runner.js";
import { claimJob, dueJobs, LEASE } from "./store.js";

const RELAY_INTERVAL = 500;
const BATCH = 1000;
/** With more than this waiting in Redis, the workers have enough to do until the next round. */
const LOW_WATER = 200;
const PREFIX = "sangreal:jobs";

/** All that Redis is told. The row stays until its job has succeeded, so Redis may forget this. */
interface Ticket {
  id: string;
}

/** Instances share a queue if they share their secret and their database. */
function queueName(): string {
  const { dataSource, root } = currentSite().settings;
  const place = dataSource.url.startsWith("sqlite:") ? [hostname(), root] : [];
  return createHmac("sha256", process.env.APP_SECRET ?? "")
    .update(JSON.stringify(["job queue", dataSource.url, ...place]))
    .digest("hex")
    .slice(0, 16);
}

/** Any number of relays may run: BullMQ ignores an id that it holds, and a row is claimed once. */
async function relay(queue: Queue<Ticket>): Promise<void> {
  if ((await queue.getWaitingCount()) > LOW_WATER) return;
  const due = await dueJobs(BATCH);
  if (due.length === 0) return;
  await queue.addBulk(
    // A claim moves `runAt`, so the next attempt need not wait for a dead worker's ticket to go.
    due.map(({ id, name, runAt }) => ({ name, data: { id }, opts: { jobId: `${id}-${runAt}` } })),
  );
}

/** Relays due rows to BullMQ, and runs those that BullMQ hands to this process. */
export function startRedisWorker(url: string): Worker {
  const context = currentContext();
  const runner = startRunner();
  // After a failover, the same name leads to the new primary.
  const reconnectOnError = ({ message }: Error): boolean => message.includes("READONLY");
  const sending = new Redis(url, { reconnectOnError, commandTimeout: 5000 });
  const receiving = new Redis(url, { reconnectOnError, maxRetriesPerRequest: null });
  const name = queueName();
  const queue = new Queue<Ticket>(name, {
    connection: sending,
    prefix: PREFIX,
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    streams: { events: { maxLen: 100 } },
  });

  let isClosing = false;
  const taken = new Set<Promise<void>>();
  const claimAndRun = async (id: string): Promise<void> => {
    const job = await claimJob(id);
    if (job) await runner.run(job);
  };
  // A ticket that is dropped, or fails, leaves its row due, to be relayed again.
  const take = async ({ data }: { data: Ticket }): Promise<void> => {
    if (isClosing) return;
    const ended = context.run(() => claimAndRun(data.id));
    taken.add(ended);
    await ended.finally(() => taken.delete(ended));
  };
  const worker = new QueueWorker<Ticket>(name, take, {
    connection: receiving,
    prefix: PREFIX,
    concurrency: CONCURRENCY,
    // What a dead worker had fetched, but not yet claimed, is free again within one lease.
    lockDuration: LEASE / 2,
    stalledInterval: LEASE / 6,
  });

  // These come at each try to reconnect. The relay reports an outage, once.
  const note = (error: unknown): void =>
    context.run(() => log.debug(`Redis, for jobs: ${messageOf(error)}`));
  sending.on("error", note);
  receiving.on("error", note);
  queue.on("error", note);
  worker.on("error", note);
  worker.on("failed", (ticket, error) =>
    context.run(() => log.warn(`Cannot start ${ticket?.name} yet: ${messageOf(error)}`)),
  );
  const relaying = poll("pass jobs to Redis", RELAY_INTERVAL, async () => {
    if (sending.status === "reconnecting") throw new Error("the connection is lost");
    if (sending.status === "ready") await relay(queue);
  });

  return {
    async close() {
      isClosing = true;
      // BullMQ's own wait for running jobs would last for as long as Redis is away.
      await worker.pause(true);
      await Promise.allSettled([relaying.close(), ...taken]);
      await runner.close();
      await Promise.all([worker.close(true), queue.close()]);
      sending.disconnect();
      receiving.disconnect();
    },
  };
}
