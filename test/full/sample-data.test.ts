import { expect, it, onTestFinished } from "vitest";
import { exampleApp } from "../support/app.ts";
import { query, SERVERS } from "../support/databases.ts";

it.for(["postgres", "mysql"])("generate-data fills the library on %s", async (kind) => {
  const server = await SERVERS[kind]();
  onTestFinished(() => server.close());
  const url = await server.create();
  const app = await exampleApp("library");
  const transfers = async () => (await query(url, "select id from transfer")).length;
  const generate = () =>
    app.ok("generate-data --count 15 --seed 1", { env: { DATABASE_URL: url } });
  await generate();
  const before = await transfers();
  expect(before).toBeGreaterThanOrEqual(15);
  // The same seed offers the unique values that are now taken.
  await generate();
  expect(await transfers()).toBe(before + 15);
});
