import { copyFileSync, renameSync, symlinkSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { sql } from "kysely";
import { afterEach, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { connect } from "../../dist/runtime/database/open.js";
import { SqliteDriver } from "../../dist/runtime/database/sqlite/driver.js";
import { troubleIn } from "../../dist/runtime/database/trouble.js";
import { Folder } from "../support/app.ts";
import { query } from "../support/databases.ts";
import { execute } from "../support/processes.ts";
import { CHECKOUT } from "../support/scratch.ts";

const ROWS = 25_000;
const numbers = (count) =>
  `with recursive counter(n) as (select 1 union all select n + 1 from counter where n < ${count})`;
/** Far longer than a query by an index takes, even with the start of a thread. */
const LONG = "select count(*) as n from lap a, club b where a.seconds + b.id < 0";

let folder, url, kysely, threads;
const run = async (text, on = kysely) => (await sql.raw(text).execute(on)).rows;
const noteThread = (thread) => threads.push(thread);

async function threadOf(statement, on = kysely) {
  const main = vi.spyOn(SqliteDriver.prototype, "executeQuery");
  await (typeof statement === "string" ? sql.raw(statement) : statement).execute(on);
  const { length } = main.mock.calls;
  main.mockRestore();
  return length > 0 ? "main" : "reader";
}

beforeAll(async () => {
  folder = new Folder();
  url = `sqlite:${folder.path("laps.db")}`;
  await query(
    url,
    "create table club (id integer primary key, name text)",
    "create table lap (id integer primary key, code text unique, club_id integer, seconds integer, note text)",
    "create index lap_club on lap (club_id)",
    "create view long_lap as select * from lap where seconds > 1e9",
    "create virtual table word using fts5(note)",
    `${numbers(200)} insert into club select n, 'Club ' || n from counter`,
    `${numbers(ROWS)} insert into lap select n, 'L' || n, n % 200, n, 'Äpfel ' || n from counter`,
    "insert into word select note from lap",
  );
});
beforeEach(async () => {
  threads = [];
  process.on("worker", noteThread);
  ({ kysely } = await connect(url, "."));
});
afterEach(async () => {
  process.off("worker", noteThread);
  await kysely.destroy();
});

describe("a query", () => {
  it("stays on the main thread, and starts no other, if its plan bounds its work", async () => {
    for (const statement of [
      "select * from lap where id = 7",
      "select * from lap where id in (7, 8, 9) order by note",
      "select * from lap where code = 'L7'",
      "select * from lap join club on club.id = club_id where lap.id = 7",
      "select * from club where name like '%7%' order by name",
      sql`select * from lap order by id desc limit ${10} offset ${20}`,
    ])
      expect(await threadOf(statement), String(statement)).toBe("main");
    expect(threads).toEqual([]);
  });

  it("goes to a reader if it may walk a large table", async () => {
    for (const statement of [
      "select count(*) from lap",
      "select * from lap as club where note like '%zebra%'",
      "select * from lap where club_id = 7",
      "select * from lap where id > 7 order by note limit 1",
      "select * from club where id in (select club_id from lap where seconds = 7)",
      "with all_laps as (select * from lap) select sum(seconds) from all_laps",
      "select count(*) from word where word match 'apfel'",
      sql`select * from long_lap limit ${10} offset ${0}`,
      sql`select * from lap order by seconds limit ${10} offset ${0}`,
      sql`select * from lap order by id limit ${10} offset ${20_000}`,
    ])
      expect(await threadOf(statement), String(statement)).toBe("reader");
    expect(threads).toHaveLength(1);
  });

  it("stays if another connection would give another answer", async () => {
    await run("create temp table mine as select 7 as id");
    for (const statement of [
      "select count(*) from lap, mine where seconds = mine.id",
      "select last_insert_rowid(), count(*) from lap",
      "with none as (select id from lap where seconds < 0) delete from lap where id in none returning id",
    ])
      expect(await threadOf(statement), statement).toBe("main");
    await kysely.transaction().execute(async (transaction) => {
      expect(await threadOf("select count(*) from lap", transaction)).toBe("main");
    });
  });

  it("moves when its table grows, and back when it gets an index", async () => {
    const search = "select * from growing where code = 7";
    await run("create table growing (code integer)");
    expect(await threadOf(search)).toBe("main");
    await run(`${numbers(5000)} insert into growing select n from counter`);
    expect(await threadOf(search)).toBe("reader");
    await run("create unique index growing_code on growing (code)");
    expect(await threadOf(search)).toBe("main");
  });
});

describe("a reader", () => {
  const onMain = (statement) => kysely.transaction().execute((each) => statement.execute(each));

  it("sees each write that was committed before it was asked", async () => {
    for (const seconds of [-1, -2, -3]) {
      await run(`update lap set seconds = ${seconds} where id = 1`);
      expect(await run("select min(seconds) as least from lap")).toEqual([{ least: seconds }]);
    }
    await run("update lap set seconds = 1 where id = 1");
  });

  it("gives the values and functions of the main connection", async () => {
    const statement = sql`select sangreal_fold(note) as folded, note regexp '^Ä' as found, 9007199254740993 as large,
      ${true} as flag, ${new Date(0)} as moment, ${Buffer.from("ab")} as bytes, 1.5 as half, null as absent
      from lap where seconds = 7`;
    expect(await threadOf(statement)).toBe("reader");
    expect((await statement.execute(kysely)).rows).toStrictEqual((await onMain(statement)).rows);
  });

  it("gives its errors too", async () => {
    for (const statement of [
      sql`select json(note) from lap`,
      sql`select * from lap where note regexp '('`,
      sql`select missing from lap`,
    ]) {
      const seen = (error) => ({ ...error, name: error.name, message: error.message });
      const expected = await onMain(statement).catch(seen);
      expect(expected.message).toBeTypeOf("string");
      expect(await statement.execute(kysely).catch(seen)).toEqual(expected);
    }
  });

  it("holds up neither a quick query, nor a transaction that waits for it", async () => {
    const order = [];
    const slow = run(LONG).then(() => order.push("slow"));
    await run("select * from lap where id = 7");
    await kysely.transaction().execute(async (transaction) => {
      await run("update club set name = 'Harriers' where id = 1", transaction);
      order.push("quick");
      await slow;
    });
    expect(order).toEqual(["quick", "slow"]);
  });

  it.each([
    ["scans", () => LONG],
    ["filters", (n) => `select a.id from lap a, club b where a.seconds + b.id < -${n} limit 1`],
    [
      "searches of an index",
      () => LONG.replace("club b where", "lap b where a.id > 0 and b.id between 1 and 200 and"),
    ],
  ])("is left for a query by an index, however many slow %s wait", async (_, statement) => {
    const order = [];
    const slow = Array.from({ length: 10 }, (_each, n) =>
      run(statement(n)).then(() => order.push("slow")),
    );
    await run("select * from lap where club_id = 7").then(() => order.push("quick"));
    await Promise.all(slow);
    expect(order.indexOf("quick")).toBeLessThan(7);
    expect(threads.length).toBeLessThanOrEqual(5);
  });

  it("is replaced when it dies", async () => {
    await run("select count(*) from lap");
    await threads[0].terminate();
    await run("select count(*) from lap");
    vi.spyOn(threads[1], "postMessage").mockImplementation(() => void threads[1].terminate());
    const error = await run("select count(*) from lap").catch((each) => each);
    expect([error.message, troubleIn(error)]).toEqual([
      expect.stringContaining("ended"),
      "unavailable",
    ]);
    expect(await run("select count(*) as n from lap")).toEqual([{ n: ROWS }]);
    expect(threads).toHaveLength(3);
  });

  it.each([
    ["a link to it is turned to another", "link.db", "reader"],
    ["another is moved into its place", "own.db", "main"],
  ])("never reads a file but the main connection's, when %s", async (_, name, thread) => {
    const { path } = new Folder();
    for (const file of ["own.db", "other.db"]) copyFileSync(folder.path("laps.db"), path(file));
    await query(`sqlite:${path("other.db")}`, "delete from lap where id > 5000");
    symlinkSync(path("own.db"), path("link.db"));
    symlinkSync(path("other.db"), path("other-link.db"));
    const opened = (await connect(`sqlite:${path(name)}`, ".")).kysely;
    onTestFinished(() => opened.destroy());
    renameSync(path(name === "link.db" ? "other-link.db" : "other.db"), path(name));
    expect(await run("select count(*) as n from lap", opened)).toEqual([{ n: ROWS }]);
    expect(await threadOf("select count(*) from lap", opened)).toBe(thread);
  });

  it("finishes its query when the database closes", async () => {
    await run("select count(*) from lap");
    const slow = run(LONG);
    await run("select 1");
    await new Promise(setImmediate);
    await kysely.destroy();
    expect(await slow).toEqual([{ n: 0 }]);
    expect(threads[0].threadId).toBe(-1);
  });

  it.each([
    ["by itself", "await slow;", 0],
    ["in the middle of a query", "setTimeout(() => process.exit(3), 20);", 3],
  ])("lets the process exit %s", async (_, ending, code) => {
    const script = `
      import { sql } from "kysely";
      import { connect } from "${pathToFileURL(CHECKOUT)}/dist/runtime/database/open.js";
      const { kysely } = await connect(${JSON.stringify(url)}, ".");
      await sql\`select count(*) from lap\`.execute(kysely);
      const slow = sql\`select max(sangreal_fold(note || name)) from lap, club where club.id < 9\`.execute(kysely);
      ${ending}`;
    const result = await execute(process.execPath, ["--input-type=module", "-e", script], {
      cwd: CHECKOUT,
    });
    expect(result).toMatchObject({ code, output: "" });
  });
});
