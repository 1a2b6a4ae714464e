import { afterAll, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { exampleApp, generatedApp } from "../support/app.ts";
import { countingSuite } from "../support/counting-suite.ts";
import { dataSuite } from "../support/data-suite.ts";
import { query, WITH_PGBOUNCER } from "../support/databases.ts";
import { httpSuite } from "../support/http-suite.ts";
import { listSuite } from "../support/list-suite.ts";
import { EVERYTHING } from "../support/models.ts";
import { scopeSuite } from "../support/scope-suite.ts";

describe.each(["postgres", "pgbouncer", "mysql"])("%s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await WITH_PGBOUNCER[kind]();
  });
  afterAll(() => server.close());

  describe("gives the same results as SQLite", () => {
    const app = {};
    beforeAll(async () => {
      const environments = { test: { dataSource: { url: await server.create() } } };
      Object.assign(
        app,
        await (await generatedApp(EVERYTHING)).load((config) => ({ ...config, environments })),
      );
    });
    beforeEach(() => app.reset());
    dataSuite(app);
    httpSuite(app);
  });

  describe("keeps to scopes", () => {
    scopeSuite(async () => ({ test: { dataSource: { url: await server.create() } } }));
  });

  describe("bounds lists and acts on their rows", () => {
    listSuite(async () => ({ test: { dataSource: { url: await server.create() } } }));
  });

  describe("stops counting at 10,000", () => {
    countingSuite(async () => ({ test: { dataSource: { url: await server.create() } } }));
  });

  it("passes the generated tests, which leave DATABASE_URL alone", async () => {
    const app = await exampleApp("library");
    const env = { DATABASE_URL: await server.create(), TEST_DATABASE_URL: await server.create() };
    await query(
      env.DATABASE_URL,
      "create table book (title text)",
      "insert into book values ('kept')",
    );
    await app.ok("test-app", { env });
    expect(await query(env.TEST_DATABASE_URL, "select count(*) as n from sangreal_format")).toEqual(
      [{ n: 1 }],
    );
    expect(
      (await app.run("test-app", { env: { ...env, TEST_DATABASE_URL: env.DATABASE_URL } })).stderr,
    ).toContain("tests would empty");
    expect(await query(env.DATABASE_URL, "select * from book")).toEqual([{ title: "kept" }]);
  });
});
