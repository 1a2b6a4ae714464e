import { Key } from "../support/context.js";

/** A subclass of `Job`, as a worker needs it. */
export interface JobClass {
  new (): { perform(args: never): unknown };
  readonly name: string;
  cron?: string;
  timeZone?: string;
  attempts: number;
  secret: boolean;
}

/** The app's jobs and the runtime's own, by the names under which they are stored. */
export const JOBS = new Key<ReadonlyMap<string, JobClass>>(
  "The app has no jobs. Add one: sangreal create-job NAME",
);

export function nameOfJob(type: JobClass): string {
  for (const [name, each] of JOBS.find() ?? []) if (each === type) return name;
  throw new Error(`${type.name} cannot be queued: no file in app/jobs exports it.`);
}
