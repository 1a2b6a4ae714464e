import { sql } from "kysely";
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { connect } from "../../dist/runtime/database/open.js";
import { db, log, withTransaction } from "../../dist/runtime/index.js";
import { client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "../support/app.ts";
import { signal } from "../support/data-suite.ts";
import { query, WITH_PGBOUNCER } from "../support/databases.ts";
import { eventually } from "../support/processes.ts";

const LOST = "The whole transaction is rolled back";
const run = (statement, on = db()) => sql.raw(statement).execute(on);

let folder;
beforeAll(async () => {
  folder = await generatedApp({
    Account: `name!: string; file?: Bytes; static onUpdate?: () => Promise<unknown>;
      async afterUpdate() { await Account.onUpdate?.(); }
      static constraints = { file: { maxSize: 20000000 } };`,
    Legacy: "name!: string;",
    Token: 'static mapping = { id: { generator: "uuid" } };',
  });
});

describe.each(["sqlite", "postgres", "pgbouncer", "mysql"])("%s", (kind) => {
  const isPostgres = kind === "postgres" || kind === "pgbouncer";
  let server, url, app, other;
  const names = async () => (await app.Account.list()).map(({ name }) => name);
  const rename = async (id, name) => Object.assign(await app.Account.get(id), { name }).save();

  beforeAll(async () => {
    server = await WITH_PGBOUNCER[kind]();
    url = await server.create();
    app = await folder.load((config) => ({
      ...config,
      environments: { test: { dataSource: { url, dbCreate: "create-drop" } } },
    }));
    other = await connect(url, ".");
  });
  beforeEach(async () => {
    app.Account.onUpdate = undefined;
    await app.reset();
  });
  afterAll(async () => {
    await other.kysely.destroy();
    await server.close();
  });

  it("says that it waits for another start, and leaves no lock behind", async () => {
    const info = vi.spyOn(log, "info").mockImplementation(() => undefined);
    const [second, held, steps] = [await connect(url, "."), signal(), []];
    const hold = async () => {
      held.send();
      await eventually(() => info.mock.calls.length > 0);
      steps.push("first");
    };
    const first =
      kind === "sqlite"
        ? other.kysely.transaction().execute(hold)
        : other.ddl.exclusively(other.kysely, hold);
    await held.sent;
    await second.ddl.exclusively(second.kysely, async () => steps.push("second"));
    await first;
    await other.ddl.exclusively(other.kysely, async () => steps.push("third"));
    await second.kysely.destroy();
    expect(steps).toEqual(["first", "second", "third"]);
    expect(info.mock.calls).toEqual([[expect.stringContaining("Waiting for another process")]]);
    info.mockRestore();
  });

  it("keeps a read-only connection's limits to itself", async () => {
    const reader = await connect(url, ".", { readOnly: true });
    const insert = "insert into legacy (name, version) values ('a', 0)";
    await expect(run(insert, reader.kysely)).rejects.toThrow(/read.?only/i);
    await reader.kysely.destroy();
    await Promise.all(Array.from({ length: 8 }, () => run(insert, other.kysely)));
    expect(await app.Legacy.count()).toBe(8);
  });

  it("follows a recursive query more than 1,000 levels down", async () => {
    const counting = `with recursive up (n) as (select 1 union select n + 1 from up where n < 1500)
      select count(*) as total from up`;
    expect((await run(counting)).rows).toEqual([{ total: 1500 }]);
  });

  if (kind === "sqlite") {
    it("refuses an option in the URL, rather than make a file of that name", async () => {
      await expect(connect(`${url}?mode=ro`, ".")).rejects.toThrow("not supported: mode");
    });

    it("answers readers while a write waits for another process's lock, and then 503", async () => {
      await other.kysely.transaction().execute(async () => {
        let answer;
        const writing = client
          .json("POST", "/api/account", { name: "a" })
          .then((r) => (answer = r));
        await new Promise((resolve) => setTimeout(resolve, 100));
        expect([(await client.json("GET", "/api/account")).status, answer]).toEqual([
          200,
          undefined,
        ]);
        expect(await writing).toMatchObject({
          status: 503,
          json: { detail: expect.stringContaining("busy") },
        });
      });
      expect((await client.json("POST", "/api/account", { name: "b" })).status).toBe(201);
    });

    it("goes no further once SQLite has rolled back by itself", async () => {
      const work = withTransaction(async () => {
        const { id } = await app.Account.create({ name: "earlier" });
        await run(
          `insert or rollback into account (id, name, version) values (${id}, 'x', 0)`,
        ).catch(String);
        await app.Account.create({ name: "later" }).catch(String);
      });
      await expect(work).rejects.toThrow(LOST);
      expect(await names()).toEqual([]);
    });
    return;
  }

  it("keeps nothing of a transaction that caught a deadlock and went on", async () => {
    const ids = [
      (await app.Account.create({ name: "a" })).id,
      (await app.Account.create({ name: "b" })).id,
    ];
    const locked = [signal(), signal()];
    const outcomes = await Promise.allSettled(
      [0, 1].map((side) =>
        withTransaction(async () => {
          await app.Account.create({ name: `before ${side}` });
          await rename(ids[side], `by ${side}`);
          locked[side].send();
          await locked[1 - side].sent;
          const update = `update account set name = 'by ${side}' where id = ${ids[1 - side]}`;
          await withTransaction(() => run(update)).catch(String);
          await app.Account.create({ name: `after ${side}` }).catch(String);
        }),
      ),
    );
    const won = outcomes.findIndex(({ status }) => status === "fulfilled");
    expect(outcomes[1 - won].reason.message).toMatch(/rolled back.*deadlock/i);
    expect(await names()).toEqual([`by ${won}`, `by ${won}`, `before ${won}`, `after ${won}`]);
  });

  it("answers 409 to the request that loses a deadlock", async () => {
    const accounts = [
      await app.Account.create({ name: "a" }),
      await app.Account.create({ name: "b" }),
    ];
    const both = signal();
    let arrived = 0;
    app.Account.onUpdate = async () => {
      if ((arrived += 1) === 2) both.send();
      await both.sent;
      await run("update account set file = null");
      await run("select id from account for update");
    };
    const answers = await Promise.all(
      accounts.map(({ id }) => client.json("PATCH", `/api/account/${id}`, { name: "new" })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(answers.find(({ status }) => status === 409).json.detail).toContain("try again");
  });

  async function cutConnection() {
    const { rows } = await run(
      `select ${isPostgres ? "pg_backend_pid()" : "connection_id()"} as id`,
    );
    const { id } = rows[0];
    await query(url, isPostgres ? `select pg_terminate_backend(${id}, 5000)` : `kill ${id}`);
  }

  it("keeps nothing of a transaction that lost its connection, and answers 503", async () => {
    const account = app.Account.build({ name: "earlier" });
    const work = withTransaction(async () => {
      await account.save();
      await cutConnection();
      for (const name of "ab") await app.Account.create({ name }).catch(String);
    });
    await expect(work).rejects.toThrow(LOST);
    expect([await names(), account.id]).toEqual([[], undefined]);

    await account.save();
    app.Account.onUpdate = cutConnection;
    expect((await client.json("PATCH", `/api/account/${account.id}`, { name: "x" })).status).toBe(
      503,
    );
    expect(await names()).toEqual(["earlier"]);
  });

  if (isPostgres) {
    it("finds nothing by an id that its column cannot hold, and goes on", async () => {
      await run("alter table legacy alter column id type integer");
      await run("alter table token alter column id type uuid using id::uuid");
      await withTransaction(async () => {
        await app.Account.create({ name: "earlier" });
        const found = [app.Legacy.get(3_000_000_000), app.Token.get("no-uuid")];
        const [first, second] = await Promise.all([
          ...found,
          app.Account.create({ name: "beside" }),
        ]);
        expect([first, second]).toEqual([null, null]);
      });
      expect(await names()).toEqual(["earlier", "beside"]);
    });

    it("does not take a view's failure for an empty result", async () => {
      await app.Account.create({ name: "no number" });
      await run("alter table legacy rename to put_aside");
      await run("create view legacy as select id, version, name::int::text as name from account");
      await expect(app.Legacy.list({ max: 1 })).rejects.toThrow("invalid input syntax");
      await run("drop view legacy");
      await run("alter table put_aside rename to legacy");
    });

    it("throws if a caught failure has halted the transaction, unless it was a nested one", async () => {
      const halting = async () => {
        await app.Account.create({ name: "lost" });
        await run("select 1 / 0").catch(String);
      };
      await expect(withTransaction(halting)).rejects.toThrow(/rolled back.*division by zero/);
      await withTransaction(async () => {
        await expect(withTransaction(halting)).rejects.toThrow("division by zero");
        await app.Account.create({ name: "kept" });
      });
      expect(await names()).toEqual(["kept"]);
    });

    it("writes UTC to a column with no zone, whatever the server's zone", async () => {
      const at = new Date("2030-01-02T03:04:05Z");
      const { rows } = await sql`select ${at}::timestamp::text as given,
        ${at}::timestamptz::timestamp::text as converted`.execute(db());
      expect(rows).toEqual([{ given: "2030-01-02 03:04:05", converted: "2030-01-02 03:04:05" }]);
      await run("vacuum legacy");
    });

    it("works in the schema that the URL names, and leaves others in theirs", async () => {
      await query(url, 'create schema "Other one"');
      await query(`${url}?schema=Other%20one`, "create table here (n int)");
      const place = "select schemaname, current_schema() from pg_tables where tablename = 'here'";
      expect(await query(url, place)).toEqual([
        { schemaname: "Other one", current_schema: "public" },
      ]);
      await expect(query(`${url}?schema=missing`)).rejects.toThrow('no schema "missing"');
    });

    it.each(["LATIN1", "SQL_ASCII"])("sorts and searches text in %s", async (encoding) => {
      const encoded = await server.create(`encoding '${encoding}' template template0`);
      const { kysely, dialect } = await connect(encoded, ".");
      const words = sql`select word from (values ('Zebra'), ('éclair'), ('Fig'), ('apple')) as t (word)`;
      const found = async (rest) =>
        (await sql`${words} ${rest}`.execute(kysely)).rows.map(({ word }) => word);
      expect(await found(sql`order by ${dialect.textOrder(sql`word`)}`)).toEqual([
        "apple",
        "éclair",
        "Fig",
        "Zebra",
      ]);
      expect(await found(sql`where ${dialect.like(dialect.foldCase(sql`word`), "ÉCL%")}`)).toEqual([
        "éclair",
      ]);
      await kysely.destroy();
    });
  } else {
    it("answers 413 to more than the server takes at once", async () => {
      const account = await app.Account.create({ name: "a", file: new Uint8Array(7 * 2 ** 20) });
      app.Account.onUpdate = () =>
        app.Account.create({ name: "b", file: new Uint8Array(9 * 2 ** 20) });
      const { status, json } = await client.json("PATCH", `/api/account/${account.id}`, {
        name: "x",
      });
      expect([status, json.detail]).toEqual([413, expect.stringContaining("max_allowed_packet")]);
      expect(await names()).toEqual(["a"]);
    });

    it("finds nothing by text that the column's character set cannot hold", async () => {
      await run("alter table legacy modify name varchar(255) character set latin1 not null");
      await app.Legacy.create({ name: "a" });
      expect(await app.Legacy.findBy({ name: "😀" })).toBeNull();
    });

    it("gathers a long list in order, without MariaDB's own syntax", async () => {
      const long = 'é"\\,'.repeat(400_000);
      const list = other.dialect.gatherList(sql`word`, sql`place`);
      const gathering = sql`select ${list} as list from (select ${long} as word, 2 as place union all select '[1]', 1) as t`;
      expect(gathering.compile(other.kysely).sql).not.toContain("json_arrayagg");
      const { rows } = await gathering.execute(other.kysely);
      expect(JSON.parse(rows[0].list)).toEqual(["[1]", long]);
    });
  }
});
