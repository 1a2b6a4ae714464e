import { sql } from "kysely";
import { expect, it } from "vitest";
import { db, withTransaction } from "../../dist/runtime/index.js";
import { generatedApp } from "../support/app.ts";
import { query } from "../support/databases.ts";

it("a remembered total follows every write, by any connection", async () => {
  const app = await generatedApp({ Lap: "" });
  const url = `sqlite:${app.path("laps.db")}`;
  const { Lap, reset } = await app.load((config) => ({
    ...config,
    environments: { test: { dataSource: { url } } },
  }));
  await reset();
  expect([await Lap.count(), await Lap.count()]).toEqual([0, 0]);
  await Lap.create({});
  expect(await Lap.count()).toBe(1);
  await query(url, "insert into lap (version) values (0)");
  expect(await Lap.count()).toBe(2);
  const undone = withTransaction(async () => {
    await Lap.create({});
    throw new Error(`${await Lap.count()} inside`);
  });
  await expect(undone).rejects.toThrow("3 inside");
  expect(await Lap.count()).toBe(2);
  await sql`with all_laps as (select id from lap) delete from lap where id in all_laps returning id`.execute(
    db(),
  );
  expect(await Lap.count()).toBe(0);
});
