import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { SqliteDriver } from "../../dist/runtime/database/sqlite/driver.js";
import { client } from "../../dist/runtime/testing/index.js";
import { countingApp, countingSuite, fillShop, textAt } from "../support/counting-suite.ts";
import { CHECKOUT } from "../support/scratch.ts";

describe("new views", () => {
  countingSuite();

  it("total=false counts nothing", async () => {
    const queries = vi.spyOn(SqliteDriver.prototype, "executeQuery");
    await client.get("/api/tag?total=false&name.from=T");
    const texts = queries.mock.calls.map(([query]) => query.sql);
    queries.mockRestore();
    expect(texts).toEqual([expect.not.stringContaining("count(")]);
  });
});

it("the views of 0.1.0 print true numbers, under a dynamic scaffold too", async () => {
  const app = await countingApp();
  const components = ["Pager", "Children", "DeletePrompt"].map((name) => `components/${name}`);
  for (const view of ["home", "search", ...components]) {
    const path = `app/views/${view}.tsx`;
    app.write(path, readFileSync(join(CHECKOUT, "test/releases/0.1.0/bookshop", path)));
  }
  await (await app.load()).reset();
  await fillShop();
  for (const path of ["/tag", "/site-search?q=tag", "/shop/show/1", "/shop/confirmDelete/1"])
    expect(await textAt(path), path).toMatch(/(of |\(|: )10,035/);
});
