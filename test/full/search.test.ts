import { execFileSync } from "node:child_process";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";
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
