import { UserError } from "../../model/diagnostics.js";
import { startApplication, type AppDefinition, type Application } from "../application.js";
import type { Worker } from "../jobs/backend.js";
import { log } from "../support/log.js";
import { resolveSettings } from "../support/settings.js";
import { requireJobs } from "./jobs.js";

/** Whether a server also runs jobs. */
export function runsJobs(): boolean {
  const setting = process.env.JOBS || "on";
  if (setting === "on" || setting === "off") return setting === "on";
  throw new UserError(`JOBS is "${setting}"`, 'It is "on" or "off".');
}

/** Queues the scheduled jobs, and runs all that are due. */
export function startJobs({ context }: Application): Promise<Worker> {
  return context.run(async () => {
    const scheduler = await (await import("../jobs/scheduler.js")).startScheduler();
    try {
      const worker = await (await import("../jobs/worker.js")).startWorker();
      return { close: async () => void (await Promise.all([scheduler?.close(), worker.close()])) };
    } catch (error) {
      await scheduler?.close();
      throw error;
    }
  });
}

/** Runs jobs, and answers no requests, until the process is told to stop. */
export async function work(
  definition: AppDefinition,
  environment: string,
  root: string,
): Promise<void> {
  requireJobs(definition);
  const settings = resolveSettings(definition.config, environment, root);
  if (settings.isDeployed && !process.env.APP_SECRET)
    throw new UserError(`APP_SECRET must be set in ${environment}`, "Use the same as the servers.");
  definition.checkMailSettings?.(settings);
  const application = await startApplication(definition, environment, root);
  try {
    const stopped = new Promise((resolve) =>
      process.once("SIGTERM", resolve).once("SIGINT", resolve),
    );
    const worker = await startJobs(application);
    log.info(`Running jobs (${environment})`);
    await stopped;
    await worker.close();
  } finally {
    await application.close();
  }
}
