import { setImmediate as nextTurn } from "node:timers/promises";
import { parse } from "csv-parse/sync";
import { sql } from "kysely";
import { beforeAll, beforeEach, expect, it, vi } from "vitest";
import { currentDatabase } from "../../dist/runtime/database/connection.js";
import { csvStream } from "../../dist/runtime/http/formats/csv.js";
import { db, withTransaction } from "../../dist/runtime/index.js";
import { entityOf } from "../../dist/runtime/records/entity.js";
import { client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "./app.ts";
import { eventually } from "./processes.ts";

const ORDER = `code!: string; placed?: Date; total?: Decimal; note?: Text; shopper?: Shopper; shop?: Shop;
  static constraints = { total: { scale: 2 } };`;

const CLASSES = {
  Shopper: "name!: string;",
  Shop: "owner!: Shopper; toString(): string { return `${this.owner.name}'s`; }",
  Purchase: ORDER,
  "Gift extends Purchase": "wish?: string;",
  // The same columns, by way of records.
  Hooked: `${ORDER} afterLoad(): void { if (this.code === "fail") throw new Error("unreadable"); this.code = this.code.replace("old", "new"); }`,
};

/** Enough for a cursor in SQLite, and for more text than is kept in memory. */
const ROWS = 6000;

let generated;
export const exportingApp = () => (generated ??= generatedApp(CLASSES));

/** Exports of many rows, from the database at `urlOf()`. */
export function exportSuite(urlOf) {
  let app;
  beforeAll(async () => {
    const url = await urlOf();
    app = await (
      await exportingApp()
    ).load((config) => ({
      ...config,
      environments: { test: { dataSource: { url, dbCreate: "update" } } },
    }));
  });
  beforeEach(async () => {
    vi.restoreAllMocks();
    vi.useRealTimers();
    await app.reset();
  });

  async function fill(type = app.Purchase) {
    const { table, spec } = entityOf(type);
    const { discriminator } = spec;
    for (let start = 0; start < ROWS; start += 1000) {
      const rows = Array.from({ length: 1000 }, (_, index) => ({
        version: 0,
        code: `c${String(((start + index) * 7) % ROWS).padStart(4, "0")}`,
        note: "ä".repeat(300),
        ...(discriminator && { [discriminator.column]: discriminator.value }),
      }));
      await db().insertInto(table).values(rows).execute();
    }
  }

  const CODES = Array.from({ length: ROWS }, (_, n) => `c${String(n).padStart(4, "0")}`);
  const codesIn = (text) => parse(text, { bom: true, from: 2 }).map(([, code]) => code);
  const open = (type = app.Purchase) => csvStream(entityOf(type), { sort: "code" }).getReader();

  async function rest(reader, ...chunks) {
    for (let next = await reader.read(); !next.done; next = await reader.read())
      chunks.push(next.value);
    return Buffer.concat(chunks).toString();
  }

  /** Counts the cursors that are open, and the batches that they gave. `gate` is awaited before each. */
  function watchCursors(gate = () => undefined) {
    const seen = { open: 0, most: 0, ended: 0, batches: 0 };
    const database = currentDatabase();
    const { cursor } = database;
    vi.spyOn(database, "cursor").mockImplementation(async function* watched(...args) {
      seen.most = Math.max(seen.most, (seen.open += 1));
      try {
        for await (const rows of await cursor(...args)) {
          await gate((seen.batches += 1));
          yield rows;
        }
      } finally {
        seen.open -= 1;
        seen.ended += 1;
      }
    });
    return seen;
  }

  it("writes the same cells from rows as from records", async () => {
    const [ada, blank] = [
      await app.Shopper.create({ name: '=Ada,  "A"' }),
      await app.Shopper.create({ name: "x" }),
    ];
    await db().updateTable("shopper").set({ name: " " }).where("id", "=", blank.id).execute();
    const shop = await app.Shop.create({ owner: ada });
    const values = [
      { code: "-1", placed: new Date("2024-02-29T01:02:03.4Z"), total: "-5", shopper: ada, shop },
      {
        code: "a;b",
        placed: new Date("2024-12-31T23:59:59Z"),
        total: "10.5",
        note: "x\ny",
        shopper: blank,
      },
      { code: "plain" },
    ];
    for (const [index, each] of values.entries()) {
      await (index === 1 ? app.Gift : app.Purchase).create(each);
      await app.Hooked.create(each);
    }
    for (const name of ["purchase", "hooked"]) {
      const { body } = await client.get(`/${name}/export`);
      expect(body.split("\r\n").map((line) => line.replace(/^\d+,/, ""))).toEqual([
        "Id,Code,Placed,Total,Note,Shopper,Shop",
        `'-1,2024-02-29T01:02:03.400Z,-5.00,,"'=Ada, ""A""","'=Ada, ""A""'s"`,
        `"a;b",2024-12-31T23:59:59.000Z,10.50,"x\ny",Shopper ${blank.id},`,
        "plain,,,,,",
        "",
      ]);
    }
    expect(codesIn((await client.get("/gift/export")).body)).toEqual(["a;b"]);
  });

  it("shows what afterLoad has changed", async () => {
    await app.Hooked.create({ code: "old" });
    expect(codesIn((await client.get("/hooked/export")).body)).toEqual(["new"]);
  });

  it("has each row once, in order, whatever is written meanwhile", async () => {
    await fill();
    watchCursors(async (batch) => {
      if (batch !== 2) return;
      await sql`update purchase set code = 'z' where code = 'c0000'`.execute(db());
      await sql`update purchase set code = 'a' where code = 'c5000'`.execute(db());
      await sql`delete from purchase where code = 'c5001'`.execute(db());
      await app.Purchase.create({ code: "c5999b" });
    });
    expect(codesIn((await client.get("/purchase/export?sort=code")).body)).toEqual(CODES);
    expect(await app.Purchase.count({ code: "z" })).toBe(1);
  });

  it("has what its transaction has written, and nothing for an id that no row could have", async () => {
    await withTransaction(async () => {
      await fill();
      expect(codesIn(await rest(open()))).toEqual(CODES);
    });
    const none = csvStream(entityOf(app.Purchase), { where: { id: "9".repeat(18) } });
    expect(codesIn(await rest(none.getReader()))).toEqual([]);
  });

  it("gives way between batches", async () => {
    await fill();
    let [turns, isDone] = [0, false];
    const turnOfBatch = [];
    watchCursors(() => turnOfBatch.push(turns));
    const text = rest(open()).finally(() => (isDone = true));
    for (const isRunning = () => !isDone; isRunning(); turns += 1) await nextTurn();
    await text;
    expect(new Set(turnOfBatch).size).toBe(ROWS / 200);
  });

  it("ends in an error if it fails midway, and frees its cursor", async () => {
    await fill(app.Hooked);
    await app.Hooked.create({ code: "fail" });
    const cursors = watchCursors();
    await expect(rest(open(app.Hooked))).rejects.toThrow("unreadable");
    expect(cursors).toMatchObject({ open: 0, ended: 1 });
  });

  it("frees its cursor before a slow client has read it all", async () => {
    await fill();
    const cursors = watchCursors();
    const reader = open();
    const { value } = await reader.read();
    await eventually(() => cursors.ended === 1);
    expect(codesIn(await rest(reader, value))).toEqual(CODES);
  });

  it("stops when its client leaves, however often", async () => {
    await fill();
    const cursors = watchCursors();
    const rounds = (currentDatabase().poolSize ?? 2) + 1;
    for (let round = 1; round <= rounds; round += 1) {
      const reader = open();
      await reader.read();
      await reader.read();
      await reader.cancel();
      expect(cursors).toMatchObject({ open: 0, ended: round });
    }
    expect(cursors.batches).toBeLessThan((rounds * ROWS) / 200 / 2);
    expect(await app.Purchase.count()).toBe(ROWS);
  });

  it("reads nothing for a response whose body is not read", async () => {
    const cursors = watchCursors();
    open();
    await app.Purchase.count();
    await nextTurn();
    expect(cursors.most).toBe(0);
  });

  it("reads two at a time, and refuses the twenty-first", async () => {
    await fill();
    let release;
    const released = new Promise((resolve) => (release = resolve));
    const cursors = watchCursors(() => released);
    const readers = Array.from({ length: 20 }, () => open());
    const firsts = readers.map((each) => each.read());
    await eventually(() => cursors.batches === 2);
    const refused = await client.get("/purchase/export");
    expect([refused.status, refused.headers.get("retry-after")]).toEqual([503, "30"]);
    const { id } = await app.Purchase.create({ code: "meanwhile" });
    expect((await client.get(`/purchase/show/${id}`)).status).toBe(200);
    const leaving = readers.slice(0, -1).map((each) => each.cancel());
    release();
    await Promise.all(leaving);
    const last = await rest(readers[19], (await firsts[19]).value);
    expect(codesIn(last)).toEqual([...CODES, "meanwhile"]);
    expect(cursors).toMatchObject({ most: 2, open: 0, ended: 3 });
  });

  it("is broken off when its client has stopped reading", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const reader = open();
    await reader.read();
    await app.Purchase.count();
    vi.advanceTimersByTime(5 * 60_000);
    vi.useRealTimers();
    await expect(reader.read()).rejects.toThrow("stopped reading");
  });

  return { fill, open, rest, watchCursors, classes: () => app };
}
