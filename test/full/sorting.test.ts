import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { CompiledQuery, sql } from "kysely";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { db } from "../../dist/runtime/index.js";
import { actAs, client } from "../../dist/runtime/testing/index.js";
import { program, SERVERS } from "../support/databases.ts";
import {
  byCodePoint,
  byNumber,
  byText,
  decimals,
  idsInOrder,
  OTHER_SPELLINGS,
  texts,
} from "../support/sorted-rows.ts";
import { tenantApp } from "../support/tenant-app.ts";

const SEED = 20_301;
const SORTED = ["word", "note", "amount", "day", "state", "shop"];
const indexing = (names) => names.map((name) => `${name}: { index: true }`).join(", ");
const properties = (shop) =>
  `word?: string; note?: Text; amount?: Decimal; day?: LocalDate; state!: "new" | "paid"; shop?: ${shop};`;

const CLASSES = {
  Shop: "name?: string;",
  Stall: "name?: string;",
  Indexed: `${properties("Shop")} static mapping: Mapping = { ${indexing(SORTED)}, twice: { formula: "2 * id" } }; twice?: Int;`,
  "Special extends Indexed": `code!: string; static mapping: Mapping = { ${indexing(["code"])} };`,
  Plain: properties("Stall"),
  Seat: `block!: string; place!: Int; holder!: string; shop!: Shop;
    static mapping = { id: { composite: ["block", "place"] }, ${indexing(["block", "holder"])} };`,
  Bill: `title!: string; total!: Decimal; memo?: string; company!: Company;
    static scopedBy = "company"; static mapping = { ${indexing(["title", "total"])} };`,
};

const sample = (values, numRuns, seed = SEED) => fc.sample(values, { numRuns, seed });
const idsOf = (records) => records.map(({ id }) => Number(id));

async function insert(table, rows) {
  for (let start = 0; start < rows.length; start += 2000)
    await db()
      .insertInto(table)
      .values(rows.slice(start, start + 2000))
      .execute();
}

let folder;
beforeAll(async () => {
  folder = await tenantApp(CLASSES);
  await folder.ok("generate-all Bill");
});

describe.each(["sqlite", "postgres", "mysql"])("%s", (kind) => {
  let server, url, app;
  beforeAll(async () => {
    server = await SERVERS[kind]();
    url = await server.create();
    const environments = { test: { dataSource: { url } } };
    app = await folder.load((config) => ({ ...config, environments }));
  });
  afterAll(() => server.close());

  const shell = (statement) =>
    execFileSync(program("sqlite3"), [url.replace("sqlite:", ""), statement], { encoding: "utf8" });

  describe("with an index and without", () => {
    const orAbsent = (values) => fc.option(values, { freq: 30 });
    const amounts =
      kind === "sqlite" ? fc.oneof(decimals, fc.constantFrom(...OTHER_SPELLINGS)) : decimals;
    // MariaDB sorts by a text's first thousand bytes.
    const preamble = "long ".repeat(kind === "mysql" ? 10 : 100);
    const shops = sample(orAbsent(texts(kind)), 300).map((name, n) => ({ id: n + 1, name }));
    const rows = sample(
      fc.record({
        word: orAbsent(texts(kind)),
        note: orAbsent(
          fc.oneof(
            texts(kind),
            texts(kind).map((text) => preamble + text),
          ),
        ),
        amount: orAbsent(amounts),
        day: orAbsent(fc.constantFrom("1999-12-31", "2030-01-01", "2030-01-02")),
        state: fc.constantFrom("new", "paid"),
        shop_id: orAbsent(fc.integer({ min: 1, max: 250 })),
      }),
      1500,
    ).map((row, n) => ({ id: n + 1, ...row }));
    const nameOf = (id) => shops[id - 1]?.name;
    const ORDERS = {
      word: [({ word }) => word, byText],
      note: [({ note }) => note, byText],
      amount: [({ amount }) => amount, byNumber],
      day: [({ day }) => day, byCodePoint],
      state: [({ state }) => state, byCodePoint],
      shop: [({ shop_id }) => nameOf(shop_id), byText],
    };
    const isSpecial = ({ id }) => id % 5 > 0;
    const seats = rows.map(({ id, word, shop_id }) => ({
      block: `B${id % 7}`,
      place: id,
      holder: word ?? "a",
      shop_id: shop_id ?? 1,
    }));

    beforeAll(async () => {
      await app.reset();
      for (const table of ["shop", "stall"]) await insert(table, shops);
      await insert("plain", rows);
      const classOf = (row) => (isSpecial(row) ? "Special" : "Indexed");
      await insert(
        "indexed",
        rows.map((row) => ({
          ...row,
          class: classOf(row),
          code: isSpecial(row) ? row.word : null,
        })),
      );
      await insert("seat", seats);
    });

    const windows = fc.record({
      order: fc.constantFrom("asc", "desc"),
      offset: fc.oneof(fc.constant(0), fc.nat(rows.length)),
      max: fc.integer({ min: 1, max: 100 }),
    });
    const check = (values, test, numRuns = 12) =>
      fc.assert(fc.asyncProperty(values, test), { seed: SEED, numRuns, endOnFailure: true });
    const pageOf = (ids, { offset, max }) => ids.slice(offset, offset + max);

    it.each(SORTED)("sorts by %s as the model does", async (sort) => {
      for (const type of [app.Indexed, app.Plain]) {
        const all = idsInOrder(rows, ...ORDERS[sort]);
        expect(idsOf(await type.list({ sort }))).toEqual(all);
        expect(idsOf(await type.list({ sort, max: rows.length }))).toEqual(all);
        await check(fc.tuple(windows, fc.boolean()), async ([window, isFiltered]) => {
          const where = isFiltered ? { state: "paid" } : {};
          const kept = rows.filter(({ state }) => !isFiltered || state === "paid");
          expect(idsOf(await type.list({ sort, where, ...window }))).toEqual(
            pageOf(idsInOrder(kept, ...ORDERS[sort], window.order), window),
          );
        });
      }
    });

    it.each([
      ["code", "word"],
      ["shop", "shop"],
    ])("sorts a subclass by %s", (sort, like) =>
      check(windows, async (window) => {
        // A required text that is absent has no fixed place.
        const where = sort === "code" ? { code: { isNotNull: true } } : {};
        const kept = rows.filter((row) => isSpecial(row) && (sort !== "code" || row.word));
        expect(idsOf(await app.Special.list({ sort, where, ...window }))).toEqual(
          pageOf(idsInOrder(kept, ...ORDERS[like], window.order), window),
        );
      }),
    );

    it.each([
      ["block", ({ block }) => block],
      ["holder", ({ holder }) => holder],
      ["shop", ({ shop_id }) => nameOf(shop_id)],
    ])("sorts rows with a composite id by %s", (sort, valueOf) => {
      const rank = ({ block, place }) => Number(block.slice(1)) * 10_000 + place;
      const ranked = seats.map((seat) => ({ ...seat, id: rank(seat) }));
      return check(windows, async (window) => {
        expect((await app.Seat.list({ sort, ...window })).map(rank)).toEqual(
          pageOf(idsInOrder(ranked, valueOf, byText, window.order), window),
        );
      });
    });

    const COMPARATORS = {
      equal: (sign) => sign === 0,
      lessThan: (sign) => sign < 0,
      lessThanEquals: (sign) => sign <= 0,
      greaterThan: (sign) => sign > 0,
      greaterThanEquals: (sign) => sign >= 0,
    };
    it.each([
      ["word", byCodePoint],
      ["note", byCodePoint],
      ["amount", byNumber],
      ["day", byCodePoint],
    ])("bounds %s as the model does", (name, compare) => {
      // A value that is given is trimmed, so it would be another.
      const held = rows.map((row) => row[name]).filter((value) => value && value === value.trim());
      const cases = fc.tuple(fc.constantFrom(...Object.keys(COMPARATORS)), fc.nat(held.length - 1));
      const test = async ([comparator, place]) => {
        const meets = (value) => value && COMPARATORS[comparator](compare(value, held[place]));
        for (const type of [app.Indexed, app.Plain])
          expect(
            idsOf(await type.list({ where: { [name]: { [comparator]: held[place] } } })),
          ).toEqual(idsOf(rows.filter((row) => meets(row[name]))));
      };
      return check(cases, test, 40);
    });

    it("takes a text that is longer than an index's row, and finds it", async () => {
      const note = randomBytes(20_000).toString("hex");
      const word = String.fromCodePoint(...Array.from({ length: 255 }, (_, n) => 0xac01 + 37 * n));
      await insert("indexed", [{ id: 9000, class: "Indexed", state: "new", note, word }]);
      expect(idsOf(await app.Indexed.list({ where: { note, word } }))).toEqual([9000]);
      await db().deleteFrom("indexed").where("id", "=", 9000).execute();
    });

    if (kind === "sqlite")
      it("leaves a file that the shell can check and change, and sorts what it wrote", async () => {
        expect(shell("pragma integrity_check")).toBe("ok\n");
        shell(`update indexed set word = note, amount = '-' || id || '.5e-1';
          update indexed set amount = 'none' where id = 7; delete from shop where id = 3`);
        expect(shell("pragma integrity_check")).toBe("ok\n");
        expect((await sql`pragma integrity_check`.execute(db())).rows).toEqual([
          { integrity_check: "ok" },
        ]);
        const first = async (sort, max = rows.length) =>
          idsOf(await app.Indexed.list({ sort, max }));
        expect(await first("word")).toEqual(idsInOrder(rows, ...ORDERS.note));
        expect(await first("amount", 3)).toEqual([7, 1500, 1499]);
        const nameNow = ({ shop_id }) => (shop_id === 3 ? null : nameOf(shop_id));
        expect(await first("shop")).toEqual(idsInOrder(rows, nameNow, byText));
      });
  });

  describe("the plan", () => {
    const ROWS = 20_000;
    const NAMES = ["Ann", "Zoë Dvořák", "Élodie Groß", "Łukasz Wałęsa", "Søren Muñoz"];
    const numbered = (count, row) =>
      Array.from({ length: count }, (_, n) => ({ id: n + 1, ...row(n, (n * 7919) % count) }));
    const nameFor = (n) => `${NAMES[n % NAMES.length]} ${n}`;

    beforeAll(async () => {
      await app.reset();
      await insert(
        "shop",
        numbered(2000, (_, mixed) => ({ name: nameFor(mixed) })),
      );
      await insert(
        "company",
        numbered(100, (n) => ({ name: `Company ${n}` })),
      );
      await insert(
        "indexed",
        numbered(ROWS, (n, mixed) => ({
          class: "Indexed",
          word: n % 10 ? nameFor(mixed) : null,
          note: nameFor(mixed),
          amount: n % 10 ? `${mixed}.5` : null,
          day: new Date(mixed * 86_400_000).toISOString().slice(0, 10),
          state: n % 1000 ? "new" : "paid",
          shop_id: (mixed % 2000) + 1,
        })),
      );
      await insert(
        "bill",
        numbered(ROWS, (n, mixed) => ({
          title: nameFor(mixed),
          total: `${mixed}.5`,
          company_id: (n % 100) + 1,
        })),
      );
      // A server does this by itself, but not at once.
      if (kind === "postgres") await sql`analyze`.execute(db());
      if (kind === "mysql") await sql`analyze table indexed, bill, shop`.execute(db());
    });

    /** The database's plan for the query that `work` lists a table with. */
    async function explain(table, work) {
      const queries = vi.spyOn(Object.getPrototypeOf(db()), "executeQuery");
      await work();
      const [query] = queries.mock.calls.find(([each]) =>
        new RegExp(`from .${table}. .* order by`, "s").test(each.sql),
      );
      queries.mockRestore();
      const start = {
        sqlite: "explain query plan",
        postgres: "explain (analyze, format json)",
        mysql: "explain",
      }[kind];
      const explaining = CompiledQuery.raw(`${start} ${query.sql}`, [...query.parameters]);
      return (await db().executeQuery(explaining)).rows;
    }

    /** The most rows that any step of a PostgreSQL plan looked at. */
    const mostRows = (step) =>
      Math.max(
        (step["Actual Rows"] + (step["Rows Removed by Filter"] ?? 0)) * step["Actual Loops"],
        ...(step.Plans ?? []).map(mostRows),
      );

    /** `sorts` is how many handfuls of rows SQLite may sort. */
    function expectIndexed(plan, index, sorts = 0) {
      if (kind === "postgres") {
        const [{ Plan }] = JSON.parse(plan[0]["QUERY PLAN"]);
        expect(mostRows(Plan)).toBeLessThanOrEqual(200);
      } else if (kind === "mysql") {
        expect(plan[0].key).toMatch(index);
        if (sorts === 0) expect(plan[0].Extra).not.toContain("filesort");
      } else {
        const steps = plan.map(({ detail }) => detail);
        expect(steps.join("\n")).toMatch(index);
        expect(steps.filter((step) => /^SCAN (t|r|base)$/.test(step))).toEqual([]);
        expect(steps.filter((step) => step.endsWith("B-TREE FOR ORDER BY"))).toHaveLength(sorts);
      }
    }

    // SQLite gathers the ids of a range, which puts them in order.
    const SORTS_RANGE = kind === "sqlite" ? 0 : 1;
    const isText = (name) => ["word", "note", "shop", "title"].includes(name);
    const indexedOf = (names) => names.filter((name) => kind !== "mysql" || !isText(name));

    it.each(indexedOf(SORTED))("sorts by %s through an index, both ways", async (sort) => {
      for (const order of ["asc", "desc"]) {
        const plan = await explain("indexed", () => app.Indexed.list({ sort, order, max: 10 }));
        const index = sort === "shop" ? /ixs__shop__name/ : new RegExp(`ixs__indexed__${sort}`);
        expectIndexed(plan, index, isText(sort) ? 2 : 0);
      }
    });

    it.each(indexedOf(["title", "total"]))(
      "sorts all tenants' rows by the required %s",
      async (sort) => {
        const plan = await explain("bill", () => app.Bill.list({ sort, max: 10 }));
        expectIndexed(plan, new RegExp(`ixs__bill__${sort}`), isText(sort) ? 2 : 0);
      },
    );

    it("sorts the many matches of a filter by a reference, starting from the targets", async () => {
      const query = { where: { amount: { isNotNull: true } }, sort: "shop" };
      const first = () => app.Indexed.list({ ...query, max: 10 });
      expect(idsOf(await first())).toEqual(idsOf(await app.Indexed.list(query)).slice(0, 10));
      if (kind !== "mysql") expectIndexed(await explain("indexed", first), /ixs__shop__name/, 2);
    });

    it.each([
      ["word", nameFor(7919), 0],
      ["word", { between: ["Ann 10", "Ann 101"] }, SORTS_RANGE],
      ["note", nameFor(7919), kind === "mysql" ? 1 : 0],
      ["amount", "7919.50", 0],
      ["amount", { between: ["100", "150"] }, SORTS_RANGE],
      ["amount", { greaterThan: "19990" }, SORTS_RANGE],
      ["day", { between: ["1990-01-01", "1990-01-31"] }, SORTS_RANGE],
      ["state", "paid", 0],
      ["shop", 5, 0],
    ])("finds %s %j through an index", async (name, condition, sorts) => {
      const where = { [name]: condition };
      const plan = await explain("indexed", () => app.Indexed.list({ where, max: 10 }));
      expectIndexed(plan, new RegExp(`__indexed__${name}`), sorts);
    });

    it.each(["id", "memo", ...indexedOf(["title", "total"])])(
      "reads no other tenant's rows for a list by %s",
      async (sort) => {
        actAs({ tenant: await app.Company.get(50), permissions: ["bill:index"] });
        const plan = await explain("bill", () => client.get(`/api/bill?sort=${sort}`));
        const [index, sorts] = {
          id: [/bill__company_id/, 0],
          memo: [/bill__company_id/, 1],
          title: [/bill__company_id__title/, 2],
          total: [/bill__company_id__total/, 0],
        }[sort];
        expectIndexed(plan, index, sorts);
      },
    );
  });
});
