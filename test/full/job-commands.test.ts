import { beforeAll, expect, it, onTestFinished } from "vitest";
import { blankApp } from "../support/app.ts";
import { start, succeeding } from "../support/processes.ts";

const WORKING = `import { setTimeout as sleep } from "node:timers/promises";
import { Job } from "sangreal/jobs";
export class SlowJob extends Job {
  static override attempts = 1;
  async perform(): Promise<void> {
    if (process.env.BROKEN) throw new Error("out of paper");
    console.log("slow job began");
    await sleep(1000);
    console.log("slow job ended");
  }
}`;
const QUEUEING = `import { SlowJob } from "../app/jobs/SlowJob.js";
export default () => SlowJob.enqueue();`;

let app;
beforeAll(async () => {
  app = blankApp();
  await app.ok(["create-job", "FlagOverdue", "--cron", "0 2 * * *", "--time-zone", "Asia/Tokyo"]);
});

it("create-job writes typed jobs whose tests pass", async () => {
  const own = app.copy();
  await own.ok("create-job billing.RemindJob invoiceId:Int note? tags:string[]");
  await own.ok("create-job Sweep days:Int? --cron @daily");
  own.write(
    "scripts/misuse.ts",
    `import { RemindJob } from "../app/jobs/billing/RemindJob.js";
import { FlagOverdueJob } from "../app/jobs/FlagOverdueJob.js";

await FlagOverdueJob.enqueue(undefined, { delay: 1 });
// @ts-expect-error The arguments are missing.
await RemindJob.enqueue();
// @ts-expect-error The id is a number.
await RemindJob.enqueue({ invoiceId: "1", tags: [] });
`,
  );
  expect(JSON.parse(own.read("package.json"))).toMatchObject({
    dependencies: { bullmq: expect.any(String), croner: expect.any(String) },
    allowScripts: { "msgpackr-extract": false, esbuild: false },
  });
  await own.check();
  expect((await own.ok("test-app FlagOverdueJob RemindJob SweepJob")).output).toContain("3 passed");
});

it.each([
  [["--cron", "61 * * * *"], "is no schedule"],
  [["--cron", "0 0 30 2 *"], "never comes"],
  [["--cron", "@daily", "--time-zone", "Mars/Base"], "unknown time zone"],
  [["at:Date"], 'cannot have the argument "at:Date"'],
  [["days:Int", "--cron", "@daily"], "days must be optional"],
])("create-job refuses %j, and writes nothing", async (args, message) => {
  const { code, stderr } = await app.run(["create-job", "Wrong", ...args]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(app.has("app/jobs/WrongJob.ts")).toBe(false);
});

it("an app refuses to start with a wrong schedule, or with no table that it may use", async () => {
  const own = app.copy();
  const { stderr } = await own.run("list-jobs", { env: { DB_CREATE: "none" } });
  expect(stderr).toContain('create table "sangreal_job"');
  own.edit("app/jobs/FlagOverdueJob.ts", "0 2 *", "0 25 *");
  expect((await own.run("list-jobs")).stderr).toContain('FlagOverdueJob.cron: "0 25 * * *"');
});

it("run-app runs jobs, and the commands list, retry and discard those that failed", async () => {
  const own = app.copy().write("app/jobs/SlowJob.ts", WORKING).write("scripts/queue.ts", QUEUEING);
  const server = await own.serve({ env: { BROKEN: "1" } });
  onTestFinished(() => server.stop());
  await own.ok("run-script queue");
  await server.printed(/SlowJob failed/);
  const { stdout } = await own.ok("list-jobs");
  expect(stdout).toMatch(/^failed .* SlowJob .* 1 attempt\n +Error: out of paper\n/);
  expect(stdout).toMatch(/scheduled .* FlagOverdueJob .*T17:00:00/);
  expect((await own.ok(["retry-jobs", stdout.split(/ +/)[1]])).stdout).toContain("Queued 1 job");
  await server.printed(/SlowJob failed.*SlowJob failed/s);
  expect((await own.ok("discard-jobs --all")).stdout).toContain("Discarded 1 job");
});

it("a package leaves jobs to work with JOBS=off, and SIGTERM lets one finish", async () => {
  const own = app.copy().write("app/jobs/SlowJob.ts", WORKING).write("scripts/queue.ts", QUEUEING);
  await own.ok("package");
  const run = (args, extra) => {
    const env = { APP_SECRET: "s".repeat(32), DATABASE_URL: "sqlite:jobs.db", PORT: "0", ...extra };
    const running = start(process.execPath, ["dist/server.js", ...args], { cwd: own.root, env });
    onTestFinished(() => running.stop());
    return running;
  };
  const printed = async (...args) => (await succeeding(run(args).done)).stdout;
  await printed("run-script", "queue");
  await run([], { JOBS: "off" }).printed(/Running at/);
  expect(JSON.parse(await printed("list-jobs", "--json"))).toMatchObject([{ attempts: 0 }]);
  for (const args of [["work"], []]) {
    const worker = run(args);
    await worker.printed(/slow job began/);
    expect(await worker.stop()).toMatchObject({
      code: 0,
      output: expect.stringContaining("slow job ended"),
    });
    expect(await printed("list-jobs")).not.toContain("SlowJob");
    await printed("run-script", "queue");
  }
  expect((await run([], { JOBS: "no" }).done).stderr).toContain('JOBS is "no"');
});
