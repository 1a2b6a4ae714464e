import type { Worker } from "./backend.js";
import { startBackend } from "./choose-backend.js";

/** Call it in the application's context. */
export async function startWorker(): Promise<Worker> {
  return startBackend();
}
