import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fs from "fs-extra";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, it, vi } from "vitest";
import { blankApp, Folder } from "../support/app.ts";
import { query, SERVERS, startRedis } from "../support/databases.ts";
import { eventually, execute, start, succeeding } from "../support/processes.ts";

const APP_SECRET = "0123456789abcdef0123456789abcdef";
// Far from any node_modules, as on a machine that has only Node.
const alone = new Folder(mkdtempSync(join(tmpdir(), "sangreal-alone-")));
const servers = {};
vi.setConfig({ maxConcurrency: 8 });

// A job says when it starts and ends. Between the two it waits for its gate, a file, to exist.
const NOTE_JOB = `import { appendFileSync, existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Job } from "sangreal/jobs";

type Note = { key: string; gate?: string; needs?: string };
const path = (file: string) => process.env.NOTES + "/" + file;
export const note = (event: string, key: string) =>
  appendFileSync(path("notes"), JSON.stringify({ event, key, pid: process.pid, at: Date.now() }) + "\\n");

export class NoteJob extends Job<Note> {
  static override attempts = 2;
  async perform({ key, gate, needs }: Note) {
    note("start", key);
    if (needs && !existsSync(path(needs))) throw new Error("There is no " + needs);
    while (gate && !existsSync(path(gate))) await sleep(50);
    note("end", key);
  }
}`;

// The test names a second, as the clocks in Kathmandu show it.
const TIMED_JOB = `import { Job } from "sangreal/jobs";
import { note } from "./NoteJob.js";

export class TimedJob extends Job {
  static override cron = process.env.CRON;
  static override timeZone = "Asia/Kathmandu";
  perform() { note("end", "timed"); }
}`;

const QUEUE_SCRIPT = `import { withTransaction } from "sangreal";
import { NoteJob } from "../app/jobs/NoteJob.js";

export default async ([text]: string[]) => {
  const { notes, delay, ending } = JSON.parse(text!);
  await withTransaction(async () => {
    for (const each of notes) await NoteJob.enqueue(each, { delay });
    if (ending === "rollback") throw new Error("as asked");
  });
  if (ending === "kill") process.kill(process.pid, "SIGKILL");
};`;

beforeAll(async () => {
  const app = blankApp()
    .write("app/jobs/NoteJob.ts", NOTE_JOB)
    .write("app/jobs/TimedJob.ts", TIMED_JOB)
    .write("scripts/queue.ts", QUEUE_SCRIPT);
  await app.ok("package");
  fs.copySync(app.path("dist"), alone.path("dist"));
  for (const kind of ["sqlite", "postgres", "mysql"]) servers[kind] = await SERVERS[kind]();
});
afterAll(async () => {
  for (const server of Object.values(servers)) await server.close();
  alone.remove(".");
});

/** The package with a database of its own. What it starts ends with the test. */
async function deploy({ onTestFinished }, kind, redis) {
  const folder = new Folder(mkdtempSync(alone.path("notes-"))).write("notes", "");
  const url = await servers[kind].create();
  const env = { APP_SECRET, DATABASE_URL: url, REDIS_URL: redis?.url ?? "", NOTES: folder.root };
  const options = (extra) => ({ cwd: alone.root, env: { ...env, PORT: "0", ...extra } });
  const run = (...args) => execute(process.execPath, ["dist/server.js", ...args], options());
  const instances = [];
  const notes = (event, key) =>
    folder
      .read("notes")
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter((each) => each.event === event && (key === undefined || each.key === key));
  const until = (probe) =>
    eventually(probe, () => [probe, ...instances.map(({ result }) => result.output)].join("\n"));
  const rows = () => query(url, "select * from sangreal_job where state in ('queued', 'failed')");
  return {
    run,
    notes,
    until,
    rows,
    open: (gate) => folder.write(gate, ""),
    queue: (list, how) => run("run-script", "queue", JSON.stringify({ notes: list, ...how })),
    emptied: () => until(async () => (await rows()).length === 0),
    async serve(extra) {
      const instance = start(process.execPath, ["dist/server.js"], options(extra));
      instances.push(instance);
      onTestFinished(() => instance.stop("SIGKILL"));
      await instance.printed(/Running at/);
      return instance;
    },
  };
}

async function redisFor({ onTestFinished }) {
  const redis = await startRedis();
  onTestFinished(() => redis.close());
  return redis;
}

async function ask(redis, ...command) {
  const client = new Redis(redis.url);
  return client.call(...command).finally(() => client.disconnect());
}

const keysOf = (notes) => notes.map(({ key }) => key).toSorted();
const numbered = (count, prefix = "") =>
  Array.from({ length: count }, (_, index) => ({ key: prefix + index }));

function cronFor(time) {
  const local = new Date(time + (5 * 60 + 45) * 60_000);
  return `${local.getUTCSeconds()} ${local.getUTCMinutes()} ${local.getUTCHours()} * * *`;
}

// Most of a test's time is spent waiting for a dead worker's claims to end, so they wait together.
describe.concurrent.each(["the database", "Redis"])("jobs on %s", (backend) => {
  const deployed = async (test, kind) =>
    deploy(test, kind, backend === "Redis" ? await redisFor(test) : undefined);

  it.for(backend === "Redis" ? ["sqlite", "postgres"] : ["sqlite", "postgres", "mysql"])(
    "loses none of 1,000 to kill -9 among three instances, and fires a schedule once (%s)",
    async (kind, test) => {
      const { expect } = test;
      const app = await deployed(test, kind);
      // The 15 in the middle fill all three instances, so the kill is sure to hit running jobs.
      const all = numbered(1000).map((each, index) =>
        index >= 500 && index < 515 ? { ...each, gate: "gate" } : each,
      );
      await succeeding(app.queue(all));
      const due = Math.ceil(Date.now() / 1000) * 1000 + 30_000;
      const CRON = cronFor(due);
      const victim = await app.serve({ CRON });
      await Promise.all([app.serve({ CRON }), app.serve({ CRON })]);
      const held = () => app.notes("start").filter(({ key }) => all[key].gate);
      await app.until(() => held().length === 15);
      const cut = keysOf(held().filter(({ pid }) => pid === victim.child.pid));
      expect(cut).toHaveLength(5);
      await victim.stop("SIGKILL");
      app.open("gate");
      await app.serve({ CRON });

      await app.until(() => app.notes("end", "timed").length > 0);
      await app.emptied();
      expect(keysOf(app.notes("end"))).toEqual(keysOf([...all, { key: "timed" }]));
      expect(keysOf(app.notes("start"))).toEqual([...keysOf(all), ...cut].toSorted());
      expect(app.notes("end", "timed")[0].at).toBeGreaterThanOrEqual(due);
    },
  );

  it("runs what was committed, though the process died at once, and nothing else", async (test) => {
    const app = await deployed(test, "postgres");
    await app.serve();
    test.expect((await app.queue([{ key: "undone" }], { ending: "rollback" })).code).toBe(1);
    test.expect((await app.queue([{ key: "kept" }], { ending: "kill" })).code).toBe("SIGKILL");
    await succeeding(app.queue([{ key: "far" }], { delay: 3_600_000 }));
    const before = Date.now();
    await succeeding(app.queue([{ key: "late" }], { delay: 4000 }));
    await app.until(async () => (await app.rows()).length === 1);
    test.expect(keysOf(app.notes("end"))).toEqual(["kept", "late"]);
    test.expect(app.notes("start", "late")[0].at).toBeGreaterThanOrEqual(before + 4000);
  });

  it("backs off, keeps a failure with its error, and retries it on command", async (test) => {
    const { expect } = test;
    const app = await deployed(test, "mysql");
    await succeeding(app.queue([{ key: "a", needs: "paper" }]));
    await app.serve();
    await app.until(async () => (await app.rows())[0].state === "failed");
    const [first, second, ...more] = app.notes("start");
    expect(second.at).toBeGreaterThanOrEqual(first.at + 10_000);
    expect(more).toEqual([]);
    const { stdout } = await succeeding(app.run("list-jobs", "--failed"));
    expect(stdout).toMatch(/NoteJob[^]*There is no paper/);
    app.open("paper");
    await succeeding(app.run("retry-jobs", "--all"));
    await app.emptied();
    expect(keysOf(app.notes("end"))).toEqual(["a"]);
  });

  it("lets running jobs finish on SIGTERM, and leaves the rest to the next start", async (test) => {
    const app = await deployed(test, "sqlite");
    const all = numbered(8).map((each) => ({ ...each, gate: "gate" }));
    await succeeding(app.queue(all));
    const instance = await app.serve();
    await app.until(() => app.notes("start").length === 5);
    await stopWhileRunning(app, instance, test);
    test.expect(app.notes("end")).toHaveLength(5);
    await app.serve();
    await app.emptied();
    test.expect(keysOf(app.notes("start"))).toEqual(keysOf(all));
  });
});

/** Opens the gate only once the instance has begun to stop, which its closed port shows. */
async function stopWhileRunning(app, instance, { expect }) {
  const [address] = await instance.printed(/http:\/\/127\.0\.0\.1:\d+/);
  const stopped = instance.stop("SIGTERM");
  await app.until(() =>
    fetch(address, { method: "HEAD" }).then(
      () => false,
      () => true,
    ),
  );
  app.open("gate");
  expect(await stopped).toMatchObject({ code: 0 });
}

describe.concurrent("Redis", () => {
  it("keeps the jobs of two apps apart, and is never told their arguments", async (test) => {
    const redis = await redisFor(test);
    const apps = [await deploy(test, "postgres", redis), await deploy(test, "postgres", redis)];
    const lists = ["one-", "two-"].map((prefix) =>
      numbered(20, prefix).map((each) => ({ ...each, gate: "gate" })),
    );
    for (const [index, app] of apps.entries()) {
      await succeeding(app.queue(lists[index]));
      await app.serve();
      await app.until(() => app.notes("start").length === 5);
    }
    const waiting = await ask(redis, "keys", "sangreal:jobs:*:wait");
    test.expect(waiting).toHaveLength(2);
    for (const key of waiting) {
      const tickets = await ask(redis, "lrange", key, 0, -1);
      test.expect(tickets).toHaveLength(15);
      const data = await ask(redis, "hget", key.replace(/wait$/, tickets[0]), "data");
      test.expect(Object.keys(JSON.parse(data))).toEqual(["id"]);
    }
    for (const [index, app] of apps.entries()) {
      app.open("gate");
      await app.emptied();
      test.expect(keysOf(app.notes("end"))).toEqual(keysOf(lists[index]));
    }
  });

  it("may go away and come back empty, and no job is lost or repeated", async (test) => {
    const redis = await startRedis();
    const app = await deploy(test, "postgres", redis);
    const all = numbered(20).map((each) => ({ ...each, gate: "gate" }));
    const instance = await app.serve();
    await succeeding(app.queue(all));
    await app.until(() => app.notes("start").length === 5);
    await redis.close();
    await instance.printed(/Cannot pass jobs to Redis/);
    app.open("gate");
    await app.until(() => app.notes("end").length === 5);
    const again = await startRedis(new URL(redis.url).port);
    test.onTestFinished(() => again.close());
    await app.emptied();
    test.expect(keysOf(app.notes("start"))).toEqual(keysOf(all));
  });

  it("does not hold up SIGTERM while it is away", async (test) => {
    const redis = await startRedis();
    const app = await deploy(test, "sqlite", redis);
    await succeeding(app.queue([{ key: "a", gate: "gate" }]));
    const instance = await app.serve();
    await app.until(() => app.notes("start").length === 1);
    await redis.close();
    await instance.printed(/Cannot pass jobs to Redis/);
    await stopWhileRunning(app, instance, test);
    test.expect(await app.rows()).toEqual([]);
  });
});
