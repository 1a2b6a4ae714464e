import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from "vitest";
import { db, withTransaction } from "../../dist/runtime/index.js";
import { discardFailed, findJobs, retryFailed } from "../../dist/runtime/jobs/listing.js";
import { startScheduler } from "../../dist/runtime/jobs/scheduler.js";
import { claimJobs, removeJob } from "../../dist/runtime/jobs/store.js";
import { startWorker } from "../../dist/runtime/jobs/worker.js";
import { runJobs } from "../../dist/runtime/testing/index.js";
import { testApplication } from "../../dist/runtime/testing/setup.js";
import { blankApp } from "./app.ts";
import { eventually } from "./processes.ts";

/** Each hands its arguments to the test's `globalThis.perform`. */
export const PROBES = `import { Job } from "sangreal/jobs";
export class ProbeJob extends Job<unknown> {
  static override attempts = 2;
  perform(args: unknown): Promise<void> { return globalThis.perform(args); }
}
export class SecretJob extends ProbeJob { static override secret = true; }
export class YearlyJob extends ProbeJob { static override cron = "0 0 1 1 *"; }`;

const rows = () => db().selectFrom("sangreal_job").selectAll().orderBy("id").execute();
const makeDue = () => db().updateTable("sangreal_job").set({ run_at: 1 }).execute();

/** The table of jobs, in the databases that `server()` makes. */
export function jobTableSuite(server) {
  let app, ProbeJob, SecretJob, YearlyJob, ran;
  beforeAll(async () => {
    const url = await server().create();
    app = await blankApp()
      .write("app/jobs/probes.ts", PROBES)
      .load((config) => ({
        ...config,
        logging: { level: "error" },
        environments: { test: { dataSource: { url, dbCreate: "update" } } },
      }));
    ({ ProbeJob, SecretJob, YearlyJob } = app.definition.jobs);
  });
  beforeEach(() => {
    ran = [];
    globalThis.perform = (args) => ran.push(args);
    return app.reset();
  });
  afterAll(async () => (await testApplication()).close());

  it("runs what was committed, in order, and a delayed job only when it is due", async () => {
    const odd = { text: "'\0😀\ud800", long: "x".repeat(200_000), list: [1.5, null] };
    await ProbeJob.enqueue("later", { delay: 600_000 });
    await withTransaction(async () => {
      await ProbeJob.enqueue(odd);
      const undone = withTransaction(async () => {
        await ProbeJob.enqueue("undone");
        throw new Error("undone");
      });
      await expect(undone).rejects.toThrow("undone");
      await ProbeJob.enqueue();
    });
    expect(await runJobs()).toBe(2);
    expect(await runJobs({ within: 600_000 })).toBe(1);
    expect(ran).toEqual([odd, undefined, "later"]);
    expect(await rows()).toEqual([]);
  });

  it("refuses what JSON would change", async () => {
    const circle = {};
    circle.self = circle;
    for (const args of [{ at: new Date() }, [undefined], { id: 1n }, NaN, circle])
      await expect(ProbeJob.enqueue(args)).rejects.toThrow("ProbeJob must be JSON");
    await expect(ProbeJob.enqueue(1, { delay: NaN })).rejects.toThrow("must be milliseconds");
  });

  it("neither stores nor lists secret arguments as they are", async () => {
    await SecretJob.enqueue({ token: "open sesame" });
    expect((await rows())[0].arguments).not.toContain("sesame");
    expect((await findJobs(false, 10)).jobs[0].arguments).toBe("(secret)");
    await runJobs();
    expect(ran).toEqual([{ token: "open sesame" }]);
  });

  it("gives each job to one of several workers, and closing waits for those that run", async () => {
    const numbers = Array.from({ length: 100 }, (_, index) => index);
    for (const number of numbers) await ProbeJob.enqueue(number);
    let started = 0;
    globalThis.perform = async (number) => {
      started += 1;
      await sleep(number === 99 ? 500 : 1);
      ran.push(number);
    };
    const workers = await Promise.all([startWorker(), startWorker(), startWorker()]);
    await eventually(() => started >= 100);
    await Promise.all(workers.map((worker) => worker.close()));
    expect(ran.toSorted((one, other) => one - other)).toEqual(numbers);
    expect(await rows()).toEqual([]);
  });

  it("hands on a job whose claim ran out, and leaves a later format alone", async () => {
    await ProbeJob.enqueue();
    const [abandoned] = await claimJobs(5);
    expect(await claimJobs(5)).toEqual([]);
    await makeDue();
    expect(await claimJobs(5)).toMatchObject([{ id: abandoned.id, attempts: 2 }]);
    await removeJob(abandoned);
    await db().updateTable("sangreal_job").set({ format: 2, run_at: 1 }).execute();
    expect([await claimJobs(5), (await rows()).length]).toEqual([[], 1]);
  });

  it("retries a failure, then keeps it to be retried or discarded", async () => {
    globalThis.perform = () => Promise.reject(new Error("no\0 paper 😀"));
    const worker = await startWorker();
    onTestFinished(() => worker.close());
    const failure = (onlyFailed) =>
      eventually(async () => (await findJobs(onlyFailed, 10)).jobs.find(({ error }) => error));
    await ProbeJob.enqueue(7);
    const { id, state, at } = await failure(false);
    expect(state).toBe("queued");
    expect(Date.parse(at)).toBeLessThanOrEqual(Date.now() + 10_000);
    await makeDue();
    expect(await failure(true)).toMatchObject({
      attempts: 2,
      error: expect.stringContaining("paper 😀"),
    });
    await expect(discardFailed([id, "other"])).rejects.toThrow("nothing was changed");
    globalThis.perform = (args) => ran.push(args);
    expect(await retryFailed([id])).toBe(1);
    await eventually(async () => (await rows()).length === 0);
    expect(ran).toEqual([7]);
  });

  it("queues a missed time once among several schedulers, and follows a changed schedule", async () => {
    const tick = async () => {
      const schedulers = await Promise.all([startScheduler(), startScheduler(), startScheduler()]);
      await Promise.all(schedulers.map((each) => each?.close()));
    };
    await tick();
    expect(await runJobs()).toBe(0);
    await makeDue();
    await tick();
    expect(await runJobs()).toBe(1);
    YearlyJob.cron = "0 0 1 7 *";
    await tick();
    expect((await findJobs(false, 10)).jobs).toMatchObject([
      { state: "scheduled", at: expect.stringContaining("-07-01T00:00") },
    ]);
    YearlyJob.cron = undefined;
    await tick();
    expect(await rows()).toEqual([]);
  });
}
