/** Runs the jobs that are queued in the app's database, there or by moving them elsewhere. */
export interface Worker {
  /** Starts no more jobs, and waits for those that are running. */
  close(): Promise<void>;
}

/** How many jobs one process runs at a time. */
export const CONCURRENCY = 5;
