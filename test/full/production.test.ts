import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fs from "fs-extra";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { Folder, generatedApp } from "../support/app.ts";
import { query, SERVERS } from "../support/databases.ts";
import { eventually, execute, start } from "../support/processes.ts";

const APP_SECRET = "0123456789abcdef0123456789abcdef";
// Far from any node_modules, as on a machine that has only Node.
const alone = new Folder(mkdtempSync(join(tmpdir(), "sangreal-alone-")));
const running = [];
let app;

beforeAll(async () => {
  app = await generatedApp({ Race: "name!: string;" });
  app.write(
    "app/bootstrap.ts",
    'import { Race } from "./domain/Race.js";\nexport default () => Race.findOrSaveBy({ name: "Seed" });',
  );
  app.edit(
    "app/controllers/RaceController.ts",
    "export(): Response {",
    '$& throw new Error("inner detail");',
  );
  // The runtime has a class of this name too, so the bundler renames one of them.
  app.write(
    "app/controllers/NameController.ts",
    `import { Controller } from "sangreal/web";
    class Params { static self = () => Params; }
    export class NameController extends Controller { index() { return this.text(Params.self().name); } }`,
  );
  expect((await app.run("package")).stderr).toContain("there are none yet");
  await app.ok("create-migration");
  const ahead = app.copy().classes({ Lap: "" });
  expect((await ahead.run("package")).stderr).toContain("the classes are ahead of the migrations");
  await app.ok("war", { env: { BUILD_NUMBER: "417", GIT_COMMIT: "abcdef0123" } });
  fs.copySync(app.path("dist"), alone.path("dist"));
});
afterEach(() => Promise.all(running.splice(0).map((server) => server.stop())));
afterAll(() => alone.remove("."));

async function serve(env) {
  const server = start(process.execPath, ["dist/server.js"], {
    cwd: alone.root,
    env: { APP_SECRET, PORT: "0", ...env },
  });
  running.push(server);
  const [address] = await server.printed(/http:\/\/127\.0\.0\.1:\d+/);
  const send = (path, init) => fetch(address + path, { redirect: "manual", ...init });
  const json = (method, path, body) =>
    send(path, {
      method,
      body: JSON.stringify(body),
      headers: { "content-type": "application/json" },
    });
  return { ...server, address, send, json };
}

describe("the package", () => {
  it("needs APP_SECRET, and can migrate by itself", async () => {
    const run = (...args) =>
      execute(process.execPath, ["dist/server.js", ...args], {
        cwd: alone.root,
        env: { DATABASE_URL: "sqlite:own.db" },
      });
    expect(await run()).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("APP_SECRET must be set"),
    });
    expect((await run("migrate")).stdout).toContain("applied  0001_initial");
  });

  it("keeps the names of classes", async () => {
    expect(await (await (await serve()).send("/name")).text()).toBe("Params");
  });

  it("shows its build, caches its files, and logs without secrets or showing traces", async () => {
    const server = await serve();
    const page = await (
      await server.send("/race?token=hush", {
        headers: { authorization: "Bearer hush", cookie: "a=hush" },
      })
    ).text();
    expect(page).toContain("0.1.0 · 417 · abcdef0");
    const styles = await server.send(/\/styles\.css\?v=\w+/.exec(page)[0]);
    expect(styles.headers.get("cache-control")).toContain("immutable");
    const fault = await server.send("/race/export");
    expect([fault.status, (await fault.text()).includes("inner detail")]).toEqual([500, false]);
    const { stdout, output } = await server.stop();
    expect(stdout.trim().split("\n").map(JSON.parse)).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ method: "GET", path: "/race", status: 200 }),
        expect.objectContaining({ level: "error" }),
      ]),
    );
    expect(output).not.toContain("hush");
  });

  it("believes a proxy only when told to, and lives under a base path", async () => {
    const headers = {
      origin: "https://example.com",
      "x-forwarded-proto": "https",
      "x-forwarded-host": "example.com",
    };
    const post = { method: "POST", headers, body: new URLSearchParams({ name: "Trot" }) };
    expect((await (await serve()).send("/race/save", post)).status).toBe(403);

    const server = await serve({ TRUST_PROXY: "1", BASE_PATH: "/club" });
    const saved = await server.send("/club/race/save", post);
    expect([saved.headers.get("location"), saved.headers.get("set-cookie")]).toEqual([
      expect.stringMatching(/^\/club\/race\/show\/\d/),
      expect.stringMatching(/Path=\/club;.*Secure/),
    ]);
    for (const path of ["/club", "/club/race", "/club/race/edit/1", "/club/race/show/1"]) {
      for (const [, link] of (await (await server.send(path)).text()).matchAll(
        / (?:href|action|src)="([^"#][^"]*)"/g,
      )) {
        expect(link).toMatch(/^\/club\//);
        expect((await server.send(link.replaceAll("&amp;", "&"))).status, link).not.toBe(404);
      }
    }
    expect([(await server.send("/race")).status, (await server.send("/health")).status]).toEqual([
      404, 200,
    ]);
  });

  it("finishes a request in flight on SIGTERM", async () => {
    const server = await serve();
    const pending = request(`${server.address}/api/race`, {
      method: "POST",
      headers: { "content-type": "application/json", expect: "100-continue" },
    });
    await once(pending, "continue");
    const stopped = server.stop();
    await eventually(() =>
      server.send("/health").then(
        () => false,
        () => true,
      ),
    );
    const [response] = await once(pending.end('{ "name": "Late" }'), "response");
    expect([response.resume().statusCode, (await stopped).code]).toEqual([201, 0]);
  });

  it.each(["postgres", "mysql"])(
    "explains an unreachable %s without its password",
    async (kind) => {
      const { code, output } = await execute(process.execPath, ["dist/server.js"], {
        cwd: alone.root,
        env: { APP_SECRET, DATABASE_URL: `${kind}://me:hunter2@127.0.0.1:1/shop` },
      });
      expect([code, output]).toEqual([
        1,
        expect.stringMatching(/cannot connect to \w+ at 127\.0\.0\.1:1\/shop/),
      ]);
      expect(output).not.toContain("hunter2");
    },
  );

  it("is run by run-war, and packaging again keeps a database in dist/", async () => {
    app.write("dist/data/production.db", "rows");
    const server = await app.serve({ env: { APP_SECRET } }, "run-war --port 0");
    expect((await server.fetch("/health")).status).toBe(200);
    expect([(await server.stop()).code, app.read("dist/data/production.db")]).toEqual([0, "rows"]);
  });
});

describe.each(Object.keys(SERVERS))("on %s", (kind) => {
  let database;
  beforeAll(async () => {
    database = await SERVERS[kind]();
  });
  afterAll(() => database.close());

  it("instances that start together migrate and seed once, and one of 50 updates wins", async () => {
    const env = { DATABASE_URL: await database.create() };
    const instances = await Promise.all([serve(env), serve(env), serve(env)]);
    expect(
      instances.filter(({ result }) => result.stdout.includes("Applied the migration")),
    ).toHaveLength(1);
    expect(await query(env.DATABASE_URL, "select name from race")).toEqual([{ name: "Seed" }]);
    const updates = await Promise.all(
      Array.from({ length: 50 }, (_, n) =>
        instances[n % 3].json("PUT", "/api/race/1", { name: `n${n}`, version: 0 }),
      ),
    );
    expect(updates.map(({ status }) => status).sort()).toEqual([200, ...Array(49).fill(409)]);
  });

  it("every acknowledged row is there after kill -9", async () => {
    const env = { DATABASE_URL: await database.create() };
    const server = await serve(env);
    const acknowledged = [];
    const write = async (writer) => {
      for (let n = 0; ; n += 1) {
        if ((await server.json("POST", "/api/race", { name: `${writer}-${n}` })).status === 201)
          acknowledged.push(`${writer}-${n}`);
        if (acknowledged.length === 200) void server.stop("SIGKILL");
      }
    };
    await Promise.allSettled([1, 2, 3, 4, 5, 6].map(write));
    await serve(env);
    expect(acknowledged.length).toBeGreaterThanOrEqual(200);
    expect(
      (await query(env.DATABASE_URL, "select name from race")).map(({ name }) => name),
    ).toEqual(expect.arrayContaining(acknowledged));
  });

  if (kind === "sqlite") return;
  it("the app outlives a restart of the database, and /health tells", async () => {
    const server = await serve({ DATABASE_URL: await database.create() });
    await Promise.all([1, 2, 3].map(() => server.send("/race")));
    await database.stop();
    expect([(await server.send("/health")).status, (await server.send("/race")).status]).toEqual([
      503, 503,
    ]);
    await database.start();
    expect([
      (await server.send("/health")).status,
      (await server.json("POST", "/api/race", { name: "Again" })).status,
    ]).toEqual([200, 201]);
    expect(server.result.output).not.toContain("hunter2");
  });
});
