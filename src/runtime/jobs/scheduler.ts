import { sql } from "kysely";
import { dialect, execute, withTransaction } from "../database/connection.js";
import type { Worker } from "./backend.js";
import { declaredSchedules, loadCron, type NextRun, type Schedule } from "./cron.js";
import { poll } from "./polling.js";
import { queueJob } from "./queue.js";
import { JOBS } from "./registry.js";
import { insertion, TABLE, toJob, type StoredJob } from "./store.js";
import { FORMAT_VERSION } from "./table.js";

// A schedule is a row of the job table, with its next time. The worker that moves that time on
// queues the job in the same transaction, so each time is queued once however many there are.

const POLL_INTERVAL = 500;
/** Another instance may have changed a schedule meanwhile. */
const LONGEST_IDLE = 30_000;

async function storedSchedules(): Promise<StoredJob[]> {
  const { rows } = await execute(
    sql`select * from ${TABLE} where state = 'scheduled' and format <= ${FORMAT_VERSION}`,
  );
  return rows.map(toJob);
}

async function addSchedule(name: string, schedule: Schedule, nextRun: NextRun): Promise<void> {
  const [args, runAt] = [JSON.stringify(schedule), nextRun(schedule, Date.now())];
  const row = { id: `schedule:${name}`, name, args, actor: "{}", attempts: 0, runAt };
  await execute(
    sql`${insertion(row, "scheduled")} ${sql.raw(dialect().onConflict("id"))} name = ${name}`,
  );
}

/** An unchanged schedule keeps its row, so that a time which passed while the app was down is made up. */
async function dropOutdated(declared: Map<string, Schedule>): Promise<void> {
  for (const { id, name, args } of await storedSchedules()) {
    if (args !== JSON.stringify(declared.get(name)))
      await execute(sql`delete from ${TABLE} where id = ${id} and arguments = ${args}`);
  }
}

async function fire({ id, name, args, runAt }: StoredJob, nextRun: NextRun): Promise<void> {
  const type = JOBS.get().get(name);
  const next = nextRun(JSON.parse(args) as Schedule, Date.now());
  await withTransaction(async () => {
    const { numAffectedRows } = await execute(
      sql`update ${TABLE} set run_at = ${next} where id = ${id} and run_at = ${runAt}`,
    );
    if (numAffectedRows && type) await queueJob(type, undefined);
  });
}

/** Queues the jobs that have a `cron`, for whichever backend runs them. */
export async function startScheduler(): Promise<Worker | undefined> {
  const declared = declaredSchedules();
  await dropOutdated(declared);
  if (declared.size === 0) return undefined;
  const nextRun = await loadCron();
  let idleUntil = 0;
  return poll("queue scheduled jobs", POLL_INTERVAL, async () => {
    if (Date.now() < idleUntil) return;
    const stored = await storedSchedules();
    let soonest = Date.now() + LONGEST_IDLE;
    for (const [name, schedule] of declared) {
      const row = stored.find((each) => each.name === name);
      if (!row) await addSchedule(name, schedule, nextRun);
      else if (row.runAt <= Date.now()) await fire(row, nextRun);
      soonest = Math.min(soonest, row?.runAt ?? 0);
    }
    idleUntil = soonest;
  });
}
