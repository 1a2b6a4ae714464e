import { messageOf, UserError } from "../../model/diagnostics.js";
import { JOBS } from "./registry.js";

export interface Schedule {
  cron: string;
  timeZone: string;
}

/** The first time after a given one. It throws for a schedule that cannot be read, or never comes. */
export type NextRun = (schedule: Schedule, after: number) => number;

export const CRON_HINT =
  'Write the minute, hour, day, month and weekday: "0 2 * * *" is 02:00 each day.';

export async function loadCron(): Promise<NextRun> {
  const { Cron } = await import("croner").catch(() => {
    throw new UserError("a job with a schedule needs croner", "Run: npm install croner");
  });
  return ({ cron, timeZone }, after) => {
    const next = new Cron(cron, { timezone: timeZone }).nextRun(new Date(after));
    if (!next) throw new Error("that time never comes");
    return next.getTime();
  };
}

export function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

export function cronFault(nextRun: NextRun, schedule: Schedule): string | undefined {
  // The library would take this for a single date.
  if (schedule.cron.includes(":")) return "it has a colon";
  try {
    return void nextRun(schedule, Date.now());
  } catch (error) {
    return messageOf(error).replace(/^CronPattern: /, "");
  }
}

/** By the job's name. */
export function declaredSchedules(): Map<string, Schedule> {
  return new Map(
    [...JOBS.get()].flatMap(([name, { cron, timeZone = "UTC" }]) =>
      cron === undefined ? [] : [[name, { cron, timeZone }] as const],
    ),
  );
}

/** Refuses a job whose settings are wrong when the app starts, rather than when it is due. */
export async function checkJobs(): Promise<void> {
  for (const [name, { attempts }] of JOBS.get()) {
    if (!Number.isInteger(attempts) || attempts < 1)
      throw new UserError(`${name}.attempts is ${attempts}`, "It is a whole number, at least 1.");
  }
  for (const [name, schedule] of declaredSchedules()) {
    if (!isTimeZone(schedule.timeZone))
      throw new UserError(
        `${name}.timeZone: unknown time zone "${schedule.timeZone}"`,
        "For example: Europe/Berlin",
      );
    const fault = cronFault(await loadCron(), schedule);
    if (fault)
      throw new UserError(`${name}.cron: "${schedule.cron}" is no schedule: ${fault}`, CRON_HINT);
  }
}
