import { currentActor } from "./actor.js";
import { queueJob, type EnqueueOptions } from "./queue.js";
import type { JobClass } from "./registry.js";

/**
 * Work that is done later, outside the request. It runs at least once, so write it to be repeatable.
 *
 * @example
 * export class RemindJob extends Job<{ invoiceId: number }> {
 *   async perform({ invoiceId }: { invoiceId: number }): Promise<void> {}
 * }
 * await RemindJob.enqueue({ invoiceId: invoice.id }, { delay: 60_000 });
 */
export abstract class Job<Arguments = void> {
  /** Runs it on a schedule, such as `"0 2 * * *"`, with no arguments and every row in sight. */
  static cron?: string;
  /** The zone in which `cron` is read, such as `"Europe/Berlin"`. The default is UTC. */
  static timeZone?: string;
  /** How often it is tried before it is kept as failed. */
  static attempts = 7;
  /** Encrypts the arguments with `APP_SECRET`, and keeps them out of lists. */
  static secret = false;

  /** Queues it in the current transaction, to run as the current subject. The arguments must be JSON. */
  static async enqueue<Given>(
    this: JobClass & (new () => Job<Given>),
    args: NoInfer<Given>,
    options?: EnqueueOptions,
  ): Promise<void>;
  /** Queues a job that needs no arguments. */
  static async enqueue(this: JobClass & (new () => { perform(): unknown })): Promise<void>;
  static async enqueue(this: JobClass, args?: unknown, options?: EnqueueOptions): Promise<void> {
    await queueJob(this, args, { ...options, actor: currentActor() });
  }

  /** Does the work. If it throws, it is tried again later. */
  abstract perform(args: Arguments): void | Promise<void>;
}
