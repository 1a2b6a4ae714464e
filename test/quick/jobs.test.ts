import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { unscoped } from "../../dist/runtime/index.js";
import { loadCron } from "../../dist/runtime/jobs/cron.js";
import { runAs, subject } from "../../dist/runtime/security/index.js";
import { actAs, client, runJobs } from "../../dist/runtime/testing/index.js";
import { blankApp, Folder } from "../support/app.ts";
import { jobTableSuite, PROBES } from "../support/job-table-suite.ts";
import { PASSWORD, sessionOf } from "../support/tenant-app.ts";

describe("on SQLite", () => {
  jobTableSuite(() => ({ create: () => `sqlite:${new Folder().path("jobs.db")}` }));
});

it.each([
  ["2027-03-27T00:00Z", ["03-27T01:30", "03-28T01:00", "03-29T00:30"]],
  ["2027-10-30T00:00Z", ["10-30T00:30", "10-31T00:30", "11-01T01:30"]],
])("a daily job runs once a day while the clocks change, from %s", async (start, expected) => {
  const nextRun = await loadCron();
  let time = Date.parse(start);
  const times = expected.map(() => {
    time = nextRun({ cron: "30 2 * * *", timeZone: "Europe/Berlin" }, time + 200);
    return new Date(time).toISOString().slice(5, 16);
  });
  expect(times).toEqual(expected);
});

it("a schedule's next time is never a past one, in the hour that comes twice", async () => {
  const nextRun = await loadCron();
  for (const cron of ["30 2 * * *", "*/10 * * * *", "* * * * * *"]) {
    for (let minutes = 0; minutes < 180; minutes += 5) {
      const now = Date.parse("2027-10-31T00:00Z") + minutes * 60_000 + 200;
      expect(nextRun({ cron, timeZone: "Europe/Berlin" }, now)).toBeGreaterThan(now);
    }
  }
});

describe("who a job runs as", () => {
  let app, ann, seen, ProbeJob;
  beforeAll(async () => {
    const folder = blankApp();
    await folder.ok("security-quick-start --tenant Company");
    await folder.ok("create-domain-class Note title:string company:Company --scoped-by company");
    folder.write("app/jobs/probes.ts", PROBES).write(
      "app/controllers/QueueController.ts",
      `import { Controller } from "sangreal/web";
      import { ProbeJob } from "../jobs/probes.js";
      export class QueueController extends Controller {
        static guard = "public";
        async index(): Promise<Response> { await ProbeJob.enqueue(1); return new Response("queued"); }
      }`,
    );
    folder.edit(
      "config/security.ts",
      "realms: [",
      `realms: [{ name: "first", authenticate: async () => undefined, accountOf: async (name) => globalThis.namesakes?.[name] }, `,
    );
    app = await folder.load();
    ({ ProbeJob } = app.definition.jobs);
  });
  beforeEach(async () => {
    await app.reset();
    for (const name of ["theirs", "ours"]) {
      const company = await app.Company.create({ name });
      await app.Note.create({ title: name, company });
      if (name === "ours")
        ann = await app.User.create({ username: "ann", password: PASSWORD, company });
    }
    [seen, globalThis.namesakes] = [[], {}];
    globalThis.perform = async () => seen.push([subject().principal, await app.Note.count()]);
  });

  it("is the user, the guest or the code that queued it", async () => {
    const session = await sessionOf("ann");
    await session("/queue");
    actAs(null);
    await client.get("/queue");
    await ProbeJob.enqueue();
    await runAs("ann", () => unscoped(() => ProbeJob.enqueue()));
    actAs({ principal: "visitor", tenant: ann.company });
    await client.get("/queue");
    await runJobs();
    expect(seen).toEqual([
      ["ann", 1],
      [undefined, 0],
      [undefined, 2],
      ["ann", 2],
      ["visitor", 1],
    ]);
  });

  it("stays in its realm, outlasts a new password, and passes to the jobs that it queues", async () => {
    await runAs("ann", () => ProbeJob.enqueue("parent"));
    globalThis.namesakes = { ann: { roles: [], permissions: ["*"] } };
    await Object.assign(ann, { password: "another passphrase" }).save();
    const look = globalThis.perform;
    globalThis.perform = (args) => (args === "parent" ? ProbeJob.enqueue() : look());
    await runJobs();
    expect(seen).toEqual([["ann", 1]]);
  });

  it("fails once the account is gone, even if another takes its name", async () => {
    await runAs("ann", () => Promise.all([ProbeJob.enqueue(), ProbeJob.enqueue()]));
    await ann.delete();
    await expect(runJobs()).rejects.toThrow('"ann", which queued this job, is gone');
    await app.User.create({ username: "ann", password: PASSWORD, company: ann.company });
    await expect(runJobs()).rejects.toThrow("is gone");
    expect(seen).toEqual([]);
  });
});
