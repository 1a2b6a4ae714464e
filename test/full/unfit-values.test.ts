import { afterAll, beforeAll, expect, it } from "vitest";
import { withTransaction } from "../../dist/runtime/index.js";
import { blankApp } from "../support/app.ts";
import { query, SERVERS } from "../support/databases.ts";

let server, Bin;
beforeAll(async () => {
  server = await SERVERS.postgres();
  const url = await server.create();
  const environments = { test: { dataSource: { url } } };
  const folder = blankApp().classes({ Bin: "size!: Int;" });
  const app = await folder.load((config) => ({ ...config, environments }));
  await app.reset();
  ({ Bin } = app);
  await query(url, "alter table bin alter id type smallint, alter size type smallint");
  for (const size of [10, 20, 30]) await Bin.create({ size });
});
afterAll(() => server.close());

const HUGE = 70_000;

it.each([
  [{ id: { inList: [1, HUGE, 3] } }, [10, 30]],
  [{ size: { inList: [HUGE, 20, -HUGE] } }, [20]],
  [{ size: { notInList: [HUGE, 20] } }, [10, 30]],
  [{ size: { notEqual: HUGE } }, [10, 20, 30]],
  [{ or: [{ id: HUGE }, { size: 30 }] }, [30]],
  [{ id: HUGE }, []],
])("a value that its column could not hold spoils no other in %j", async (where, sizes) => {
  const found = await withTransaction(() => Bin.findAllBy(where));
  expect(found.map(({ size }) => size)).toEqual(sizes);
  expect(await Bin.countBy(where)).toBe(sizes.length);
});

it("too many such values are refused", async () => {
  const inList = Array.from({ length: 101 }, (_, index) => HUGE + index);
  await expect(Bin.findAllBy({ id: { inList } })).rejects.toThrow("More than 100 values");
});
