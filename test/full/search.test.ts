import { execFileSync } from "node:child_process";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";
import { blankApp, generatedApp } from "../support/app.ts";
import { program, SERVERS } from "../support/databases.ts";
import { SEARCHED, searchSuite } from "../support/search-suite.ts";

describe.each(["postgres", "mysql"])("on %s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await SERVERS[kind]();
  });
  afterAll(() => server.close());
  searchSuite(kind, () => server);
});

describe("a searchable app", () => {
  let folder;
  beforeAll(async () => {
    folder = await generatedApp(SEARCHED);
  });

  it("compiles, and passes its generated tests", async () => {
    await folder.check();
    await folder.ok("test-app");
  });

  it("finds what the sqlite3 shell writes", async () => {
    const file = folder.path("shell.db");
    const dataSource = { url: `sqlite:${file}`, dbCreate: "update" };
    const app = await folder.load((config) => ({
      ...config,
      environments: { test: { dataSource } },
    }));
    await app.reset();
    execFileSync(program("sqlite3"), ["-bail", file], {
      input: `insert into country (id, name) values ('AT', 'Austria'), ('DE', 'Germany'), ('GR', 'Greece');
        delete from country where id = 'AT';
        vacuum;
        insert or replace into country (id, name) values ('GR', 'Ελλάδα');
        insert into memo (id, title) values (1, 'First');
        insert or replace into memo (id, title) values (1, 'Straße');`,
    });
    const ids = async (type, search) => (await type.list({ search })).map(({ id }) => id);
    expect(await ids(app.Country, "germ")).toEqual(["DE"]);
    expect(await ids(app.Country, "ελλαδα")).toEqual(["GR"]);
    expect(await ids(app.Memo, "strasse")).toEqual([1]);
  });
});

it("a dynamic scaffold searches, on a PostgreSQL database that can have no index too", async () => {
  const server = await SERVERS.postgres();
  onTestFinished(() => server.close());
  const folder = blankApp().classes({ Memo: SEARCHED.Memo });
  folder.write(
    "app/controllers/MemoController.ts",
    `import { Controller } from "sangreal/web";
    import { Memo } from "../domain/Memo.js";
    export class MemoController extends Controller { static scaffold = Memo; }`,
  );
  for (const [encoding, search] of [
    ["UTF8", "zur"],
    ["LATIN1", "ÜRI"],
  ]) {
    const url = await server.create(`encoding '${encoding}' template template0`);
    const app = await folder.load((config) => ({
      ...config,
      environments: { test: { dataSource: { url, dbCreate: "update" } } },
    }));
    await app.reset();
    await app.Memo.create({ title: "Zürich" });
    expect((await client.get(`/memo?q=${search}`)).text).toContain("Zürich");
  }
});
