import { expect, it, onTestFinished } from "vitest";
import { blankApp, exampleApp } from "../support/app.ts";
import { query, SERVERS } from "../support/databases.ts";
import { randomModel } from "../support/random-model.ts";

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

// MODEL_SEEDS=1-300 tries more.
const [first, last = first] = (process.env.MODEL_SEEDS ?? "1-3").split("-").map(Number);

it.for(Array.from({ length: last - first + 1 }, (_, index) => first + index))(
  "fills random model %i",
  async (seed) => {
    const app = blankApp().classes(randomModel(seed));
    const { stdout } = await app.ok(`generate-data --count 12 --seed ${seed}`);
    expect(stdout).toMatch(/Added [1-9]\d* rows/);
  },
);
