import { sql } from "kysely";
import { beforeAll, expect, it } from "vitest";
import { db } from "../../dist/runtime/index.js";
import { client } from "../../dist/runtime/testing/index.js";
import { blankApp } from "./app.ts";

const ROWS = 10_035;

export async function countingApp() {
  const made = blankApp().classes({
    Shop: "name!: string; sales!: HasMany<Sale>; tags!: HasMany<Tag>;",
    Sale: "name!: string; total!: Int; shop!: BelongsTo<Shop>;",
    Tag: "name!: string;",
    Poll: "total!: boolean;",
  });
  await made.ok("generate-all Shop Sale Poll");
  await made.ok("create-controller Tag --scaffold Tag");
  return made;
}

async function fill(into, valuesOf, rows = ROWS) {
  const values = Array.from({ length: rows }, (_, index) => `(${valuesOf(index + 1)})`);
  await sql.raw(`insert into ${into} values ${values.join(", ")}`).execute(db());
}

export async function fillShop() {
  await fill("shop (version, name)", () => "0, 'Corner'", 1);
  await fill("sale (version, name, total, shop_id)", (n) => `0, 'Sale ${n}', ${n}, 1`);
  await fill("tag (version, name)", (n) => `0, 'Tag ${n}'`);
  await fill("shop_tags (shop_id, tag_id)", (n) => `1, ${n}`);
  await fill("poll (version, total)", (n) => `0, ${n > 1}`, 3);
}

const plain = (html) => html.replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");
export const textAt = async (path) => plain((await client.get(path)).body);
const pagerAt = async (path) =>
  plain(/<div class="pager">.*?<\/nav>/s.exec((await client.get(path)).body)[0])
    .replace("Per page 10 25 50 100 ", "")
    .trim();
const json = async (path) => (await client.get(path)).json;

let folder;

/** Where counting stops, on every database. `environments` gives the settings that lead to it. */
export function countingSuite(environments) {
  let app;
  beforeAll(async () => {
    const changes = environments && { environments: await environments() };
    folder ??= await countingApp();
    app = await folder.load((config) => ({ ...config, ...changes }));
    await app.reset();
    await fillShop();
  });

  it.each([
    ["", "1–10 of more than 10,000 Count all 1 2 3 … Next"],
    [
      "offset=9990",
      "9,991–10,000 of more than 10,000 Count all Previous 1 … 998 999 1000 1001 … Next",
    ],
    [
      "offset=10020",
      "10,021–10,030 of more than 10,030 Count all Previous 1 … 1001 1002 1003 1004 … Next",
    ],
    ["offset=10025", "10,026–10,035 of 10,035 Previous 1 … 1001 1002 1003 1004"],
    ["offset=10030", "10,031–10,035 of 10,035 Previous 1 … 1002 1003 1004"],
    ["_total=true", "1–10 of 10,035 1 2 3 … 1004 Next"],
    ["total.to=10000", "1–10 of 10,000 1 2 3 … 1000 Next"],
    ["total.to=10000&offset=9990", "9,991–10,000 of 10,000 Previous 1 … 998 999 1000"],
    ["total.to=10001", "1–10 of more than 10,000 Count all 1 2 3 … Next"],
  ])("the pager at ?%s says only what it knows", async (query, expected) => {
    expect(await pagerAt(`/sale?${query}`)).toBe(expected);
  });

  it.each([
    ["/sale?offset=20000", "/sale?offset=10030"],
    ["/sale?offset=99999999999999999999", "/sale?offset=10030"],
    ["/tag?offset=10035", "/tag?offset=10030"],
    ["/shop/show/1?tags.offset=20000", "/shop/show/1?tags.offset=10030"],
  ])("%s leads to the last page", async (path, last) => {
    expect((await client.get(path)).location).toBe(last);
  });

  it.each([
    ["/", "Sales More than 10,000 records", "Sales 10,035 records"],
    ["/tag", "of more than 10,000", "of 10,035"],
    ["/sale", "all that match (more than 10,000)", "all that match (10,035)"],
    ["/site-search?q=sale", "Show all (more than 10,000)", "Show all (10,035)"],
    ["/shop/show/1", "of more than 10,000", "of 10,035"],
    ["/shop/edit/1", "remove (more than 10,000 now)", "remove (10,035 now)"],
    ["/shop/confirmDelete/1", "Sale: more than 10,000 Delete Count all", "Sale: 10,035 Delete"],
  ])("%s stops counting, unless it is asked for all", async (path, capped, exact) => {
    expect(await textAt(path)).toContain(capped);
    const counted = await textAt(`${path}${path.includes("?") ? "&" : "?"}_total=true`);
    expect(counted).toContain(exact);
    expect(counted).not.toMatch(/more than|Count all|Clear/i);
  });

  it("a selection says how much goes with it, and too many matches are refused", async () => {
    const ask = async (query) =>
      (await client.post(`/shop/applyToSelected${query}`, { action: "delete", ids: 1 })).body;
    expect(await ask("")).toMatch(/Sale: more than 10,000.*formaction="[^"]*\?_total=true"/s);
    expect(await ask("?_total=true")).toContain("Sale: 10,035");
    for (const query of ["", "?total.to=1001"]) {
      const form = { action: "delete", all: 10_000, confirmed: true };
      expect((await client.post(`/sale/applyToSelected${query}`, form)).status).toBe(413);
    }
    expect(await app.Sale.count()).toBe(ROWS);
  });

  it("messages group the digits of a number of rows, as the pager does", async () => {
    expect(await textAt("/sale/import")).toContain("200,000 rows");
    const form = { action: "delete", all: 1000 };
    const asked = await client.post("/sale/applyToSelected?total.to=1000", form);
    expect(asked.text).toContain("these 1,000 records");
  });

  it("a related list aligns its numbers as a list does", async () => {
    const { body } = await client.get("/shop/show/1");
    expect(body).toContain('<th scope="col" class="number">Total</th>');
    expect(body).toContain('<td class="number" data-label="Total">');
  });

  it("a finder counts in full unless it is given a limit", async () => {
    const totals = [];
    for (const countUpTo of [20, undefined, ROWS - 1, ROWS, 0]) {
      const { total, isCapped, items } = await app.Sale.page({ countUpTo });
      totals.push([total, isCapped ?? false, items.length]);
    }
    expect(totals).toEqual([
      [20, true, 10],
      [ROWS, false, 10],
      [ROWS - 1, true, 10],
      [ROWS, false, 10],
      [10, true, 10],
    ]);
    await expect(app.Sale.page({ countUpTo: -1 })).rejects.toThrow("countUpTo must be a whole");
  });

  it("JSON has its exact total, or else says whether there is a next page", async () => {
    const summary = async (query) => {
      const { items, max: _, offset: __, ...rest } = await json(`/api/tag?${query}`);
      return { rows: items.length, ...rest };
    };
    expect(await summary("")).toEqual({ rows: 10, total: ROWS });
    expect(await summary("total=true")).toEqual({ rows: 10, total: ROWS });
    expect(await summary("total=false")).toEqual({ rows: 10, hasMore: true });
    expect(await summary("total=false&offset=10024")).toEqual({ rows: 10, hasMore: true });
    expect(await summary("total=false&offset=10025")).toEqual({ rows: 10, hasMore: false });
    expect(await summary("total=false&offset=20000")).toEqual({ rows: 0, hasMore: false });
  });

  it("a property named total keeps its filter", async () => {
    expect(await json("/api/sale?total=7")).toMatchObject({ items: [{ id: 7 }], total: 1 });
    expect(await json("/api/sale?total=false")).toMatchObject({ hasMore: true });
    const both = await json("/api/sale?total=7&total=false");
    expect(both).toMatchObject({ items: [{ id: 7 }], hasMore: false });
    expect(await json("/api/poll?total=false")).toMatchObject({ items: [{ id: 1 }], total: 1 });
    expect(await json("/api/poll?_total=false&max=2")).toMatchObject({ hasMore: true });
  });

  it.each([
    "/api/tag?total=no",
    "/api/tag?total=true&total=false",
    "/api/sale?total=no",
    "/api/sale?_total=0",
    "/sale?_total=yes",
  ])("%s is refused", async (path) => {
    expect((await client.get(path)).status).toBe(400);
  });

  it("OpenAPI names the parameter that each class takes", async () => {
    const { paths } = await json("/api/openapi.json");
    const named = (path) => paths[path].get.parameters.filter(({ name }) => /^_?total$/.test(name));
    const flag = { type: "boolean" };
    expect(named("/api/tag")).toMatchObject([{ name: "total", schema: flag }]);
    expect(named("/api/sale")).toMatchObject([{ schema: { anyOf: [{ type: "integer" }, flag] } }]);
    expect(named("/api/poll")).toMatchObject([{ name: "total" }, { name: "_total" }]);
  });

  it("says so in German and Spanish", async () => {
    expect(await textAt("/sale?lang=de")).toContain("1–10 von mehr als 10.000 Alle zählen");
    expect(await textAt("/sale?lang=es")).toContain("1–10 de más de 10.000 Contar todos");
  });
}
