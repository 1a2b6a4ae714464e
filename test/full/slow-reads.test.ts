import { sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { currentDatabase } from "../../dist/runtime/database/connection.js";
import { db } from "../../dist/runtime/index.js";
import { client } from "../../dist/runtime/testing/index.js";
import { query, SERVERS } from "../support/databases.ts";
import { exportingApp, exportSuite } from "../support/export-suite.ts";
import { eventually, start } from "../support/processes.ts";

const ENDING_CURSORS = {
  postgres: () =>
    sql`select pg_terminate_backend(pid) from pg_stat_activity where query like 'fetch %'`.execute(
      db(),
    ),
  async mysql() {
    const { rows } =
      await sql`select id from information_schema.processlist where info like 'select %order by%' and id <> connection_id()`.execute(
        db(),
      );
    for (const { id } of rows) await sql.raw(`kill ${id}`).execute(db());
  },
};

const LOCKING = {
  postgres: "lock table purchase",
  mysql: "lock tables purchase write",
};

describe.each(["postgres", "mysql"])("on %s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await SERVERS[kind]();
  });
  afterAll(() => server.close());

  const { fill, open, rest, watchCursors, classes } = exportSuite(() => server.create());

  it("an export ends in an error if its connection is lost", async () => {
    await fill();
    // More than the sockets hold, so that the server is still sending.
    await sql`update purchase set note = repeat('x', 5000)`.execute(db());
    watchCursors((batch) => batch === 2 && ENDING_CURSORS[kind]());
    await expect(rest(open())).rejects.toThrow(/connection|ECONNRESET/i);
    expect(await classes().Purchase.count({ code: "c0001" })).toBe(1);
  });

  it("lists that do not end leave room in the pool for a show page", async () => {
    const { id } = await classes().Shopper.create({ name: "Ada" });
    const lists = await db()
      .transaction()
      .execute(async (holder) => {
        await sql.raw(LOCKING[kind]).execute(holder);
        const queries = vi.spyOn(currentDatabase().kysely, "executeQuery");
        const waiting = Array.from({ length: 15 }, (_, n) => client.get(`/purchase?q=word${n}`));
        await eventually(() => queries.mock.calls.length >= 6);
        expect((await client.get(`/api/shopper/${id}`)).json.name).toBe("Ada");
        if (kind === "mysql") await sql`unlock tables`.execute(holder);
        return waiting;
      });
    expect((await Promise.all(lists)).map(({ status }) => status)).toEqual(Array(15).fill(200));
  });
});

describe("SQLite's readers work", () => {
  let app, url;
  beforeAll(async () => {
    app = (await exportingApp()).copy();
    url = `sqlite:${app.path("data/shop.db")}`;
    app.write(
      "app/controllers/ThreadsController.ts",
      `import { Controller } from "sangreal/web";
      let started = 0;
      process.on("worker", (thread) => thread.once("message", () => (started += 1)));
      export class ThreadsController extends Controller { index() { return this.text(String(started)); } }`,
    );
    await app.ok("create-migration");
    await app.ok("prod migrate", { env: { DATABASE_URL: url } });
    await query(
      url,
      "with recursive counter(n) as (select 1 union all select n + 1 from counter where n < 5000) insert into shopper (version, name) select 0, 'Änne ' || n from counter",
      "insert into hooked (version, code) values (0, 'fail')",
    );
  });

  async function browse(server) {
    const [address] = await server.printed(/http:\/\/[\w.]+:\d+/);
    const text = async (path) => (await fetch(address + path)).text();
    const change = {
      method: "PATCH",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ name: address }),
    };
    try {
      expect(await text("/api/shopper/7")).toContain("Änne 7");
      expect(await text("/threads")).toBe("0");
      expect((await fetch(`${address}/api/shopper/8`, change)).status).toBe(200);
      expect((await text("/shopper/export")).split("\r\n")).toHaveLength(5002);
      expect(await text("/threads")).toBe("1");
      // The generated service's list is no transaction.
      expect(await text("/shopper?q=änne+4999")).toContain("Änne 4999");
      expect(await text("/threads")).toBe("2");
      expect(server.result.stderr).toBe("");
      await expect(text("/hooked/export")).rejects.toThrow(/terminated|fetch failed/);
    } finally {
      await server.stop();
    }
    expect(server.result).toMatchObject({ code: 0, output: expect.stringContaining("unreadable") });
  }

  it("under run-app", () => browse(app.start("run-app --port 0", { env: { DATABASE_URL: url } })));

  it("in a package", async () => {
    await app.ok("package");
    const env = { DATABASE_URL: url, PORT: "0", APP_SECRET: "0123456789abcdef".repeat(2) };
    await browse(start(process.execPath, ["dist/server.js"], { cwd: app.root, env }));
    expect(app.has("data/shop.db-wal") ? app.read("data/shop.db-wal") : "").toBe("");
  });
});
