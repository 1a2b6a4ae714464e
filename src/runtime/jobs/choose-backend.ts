import { log } from "../support/log.js";
import type { Worker } from "./backend.js";
import { startDatabaseWorker } from "./database-worker.js";

function isMissingLibrary(error: unknown): boolean {
  return error instanceof Error && "code" in error && error.code === "ERR_MODULE_NOT_FOUND";
}

/** An app may have Redis for its sessions alone. Both backends work from the same rows. */
export async function startBackend(): Promise<Worker> {
  const { REDIS_URL } = process.env;
  if (!REDIS_URL) return startDatabaseWorker();
  try {
    return (await import("./redis-worker.js")).startRedisWorker(REDIS_URL);
  } catch (error) {
    if (!isMissingLibrary(error)) throw error;
    log.warn(
      "Jobs run on the database, though REDIS_URL is set. To use Redis, add the package bullmq to the app.",
    );
    return startDatabaseWorker();
  }
}
