import type { Worker } from "./backend.js";
import { startDatabaseWorker } from "./database-worker.js";

/** Call it in the application's context. */
export async function startWorker(): Promise<Worker> {
  return startDatabaseWorker();
}
