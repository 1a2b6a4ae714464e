import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";
import { COMPUTED, computedSuite } from "../support/computed-suite.ts";
import { SERVERS } from "../support/databases.ts";

describe.each(["postgres", "mysql"])("on %s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await SERVERS[kind]();
  });
  afterAll(() => server.close());
  computedSuite(kind, () => server.create());
});

it("the generated code compiles, and its tests pass with no view or trigger", async () => {
  const app = await generatedApp(COMPUTED);
  expect(app.has("app/views/stock/show.tsx")).toBe(false);
  expect((await app.ok("schema-export")).stdout).not.toMatch(/stock|on_hand|references "site"/);
  await app.check();
  await app.ok("test-app");
});
