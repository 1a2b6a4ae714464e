import { CompiledQuery, sql } from "kysely";
import { beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { currentDatabase } from "../../dist/runtime/database/connection.js";
import { db, withTransaction } from "../../dist/runtime/index.js";
import { client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "./app.ts";
import { query } from "./databases.ts";

export const SEARCHABLE = "static searchable = true;";

export const SEARCHED = {
  Memo: `title!: string; body?: Text; secret?: string; pin?: string; ${SEARCHABLE}
    static constraints = { secret: { display: false }, pin: { password: true } };`,
  Plain: "title!: string;",
  Animal: `name!: string; ${SEARCHABLE}`,
  "Dog extends Animal": "breed!: string;",
  Shape: `name!: string; ${SEARCHABLE} static mapping: Mapping = { tablePerHierarchy: false };`,
  "Box extends Shape": "lining!: string;",
  Seat: `hall!: string; place!: Int; note!: string; ${SEARCHABLE}
    static mapping = { id: { composite: ["hall", "place"] } };`,
  Country: `declare id: string; name!: string; ${SEARCHABLE}
    static mapping = { id: { generator: "assigned" } };`,
  Post: `title!: string; published = true; ${SEARCHABLE} static scope() { return { published: true }; }`,
  Headline: `title!: string; ${SEARCHABLE} static mapping = { view: true };`,
};

const TITLES = [
  "Crème Brûlée in ZÜRICH",
  "Cafe\u0301 PO-1042",
  "ada.lovelace@example.com",
  "The A team is on it",
  "Straße Łódź Ærø",
  "ΟΔΌΣ Ёлка Việt",
  "東京タワーの新型iPhone",
  "100% of C++ & d'Arc",
  `checksum ${"ab12".repeat(40)}`,
];

/** Each search, with the places in `TITLES` of what it finds. */
const SEARCHES = [
  ["creme", 0],
  ["BRÛL zur", 0],
  ["rich"],
  ["creme team"],
  ["café", 1],
  ["po-1042", 1],
  ["104", 1],
  ["042"],
  ["Ada.Lovelace@example.com", 2],
  ["example", 2],
  ["the", 3],
  ["a", 2, 3, 4, 7, 8],
  ["is on", 3],
  ["STRASSE lodz aero", 4],
  ["straß", 4],
  ["οδος елка viet", 5],
  ["タワー", 6],
  ["京 iphone", 6],
  ["大阪"],
  ["%", 7],
  ["_"],
  ["d'arc c++", 7],
  ["ab12".repeat(40), 8],
  ['"creme" (zurich) -in*', 0],
  ["creme OR team"],
  ["NOT creme"],
  ["title:creme"],
  ["\\ ' \" * ^ ! \0"],
  ["zzz"],
  ["toolong"],
  ["~"],
];

const PLANS = {
  sqlite: ["explain query plan", /VIRTUAL TABLE INDEX 0:M/, /SCAN t\b/],
  postgres: ["explain", /Bitmap Index Scan on sangreal_search/, /Seq Scan/],
  mysql: ["explain", /"type":"fulltext"/, /"type":"(ALL|index)"/],
};

const found = async (type, search, property = "title") =>
  (await type.list({ search })).map((record) => record[property]);

/** Full-text search on one kind of database. `server()` gives one that makes new databases. */
export function searchSuite(kind, server) {
  describe("searching", () => {
    let app, url;
    beforeAll(async () => {
      url = await server().create();
      await query(url, "create view headline as select 'Éclair news' as title");
      const folder = await generatedApp(SEARCHED);
      const load = (dbCreate) =>
        folder.load((config) => ({
          ...config,
          environments: { test: { dataSource: { url, dbCreate } } },
        }));
      await (await load("update")).reset();
      app = await load("validate");
    });
    beforeEach(() => app.reset());

    async function expectSearches() {
      for (const title of TITLES) await app.Memo.create({ title });
      const results = [];
      for (const [search] of SEARCHES) {
        const titles = await found(app.Memo, search);
        results.push([search, ...titles.map((title) => TITLES.indexOf(title))]);
      }
      expect(results).toEqual(SEARCHES);
    }

    it("matches words from their start, whatever their case and accents", expectSearches);

    it("gives the same answers inside a transaction", () => withTransaction(expectSearches));

    it("gives the same answers with no index", async () => {
      const { ddl, kysely } = currentDatabase();
      const [table] = await ddl.readTables(kysely, "memo");
      await ddl.fullText.drop(kysely, "memo");
      await expectSearches().finally(() =>
        query(url, ...ddl.fullText.creation(table, ["title", "body"])),
      );
    });

    it("finds a part of a word in a class that is not searchable", async () => {
      for (const title of TITLES) await app.Plain.create({ title });
      expect(await found(app.Plain, "RASS")).toEqual([TITLES[4]]);
      expect(await found(app.Plain, "üri rèm")).toEqual([TITLES[0]]);
      expect(await found(app.Plain, "0%")).toEqual([TITLES[7]]);
      expect(await found(app.Plain, "creme")).toEqual([]);
    });

    it("finds a record by # and its id, and none by what pages hide", async () => {
      const memo = await app.Memo.create({ title: "One", secret: "zebra", pin: "zulu" });
      await app.Memo.create({ title: `Room ${memo.id}0` });
      expect(await found(app.Memo, `#${memo.id}`)).toEqual(["One"]);
      expect(await found(app.Memo, "z")).toEqual([]);
    });

    it("follows what another program writes", async () => {
      await query(url, "insert into memo (title, body) values ('Old', 'pear'), ('Gone', 'pear')");
      expect(await found(app.Memo, "pear")).toEqual(["Old", "Gone"]);
      await query(
        url,
        "update memo set body = 'plum' where title = 'Old'",
        "delete from memo where title = 'Gone'",
      );
      expect(await found(app.Memo, "pear")).toEqual([]);
      expect(await found(app.Memo, "plum old")).toEqual(["Old"]);
    });

    it("stores and finds very long text", async () => {
      const words = Array.from({ length: 150_000 }, (_, index) => `wörd${index}`).join(" ");
      await app.Memo.create({ title: "Many", body: `${words} finale` });
      await app.Memo.create({ title: "One", body: `${"é".repeat(40_000)} finale` });
      expect(await found(app.Memo, "finale")).toEqual(["Many", "One"]);
      expect(await found(app.Memo, "eeee")).toEqual(["One"]);
      expect(await found(app.Memo, "word149999 many")).toEqual(["Many"]);
    });

    it("searches a class's own and inherited texts", async () => {
      await app.Animal.create({ name: "Rex" });
      await app.Dog.create({ name: "Rex", breed: "Poodle" });
      await app.Box.create({ name: "Crate", lining: "Velvet" });
      expect(await found(app.Animal, "rex", "name")).toEqual(["Rex", "Rex"]);
      expect(await found(app.Animal, "poo", "name")).toEqual([]);
      expect(await found(app.Dog, "rex poo", "breed")).toEqual(["Poodle"]);
      expect(await found(app.Box, "vel cra", "name")).toEqual(["Crate"]);
      expect(await found(app.Shape, "cra", "name")).toEqual(["Crate"]);
    });

    it("works with composite and text keys", async () => {
      await app.Seat.create({ hall: "North", place: 1, note: "aisle" });
      const seat = await app.Seat.create({ hall: "North", place: 2, note: "window" });
      await app.Country.create({ id: "DE", name: "Germany" });
      await app.Country.create({ id: "FR", name: "France" });
      await Object.assign(seat, { note: "wobbly" }).save();
      await query(url, "update country set id = 'GE' where id = 'DE'");
      expect(await found(app.Seat, "nor wob", "place")).toEqual([2]);
      expect(await found(app.Seat, "window", "place")).toEqual([]);
      expect(await found(app.Country, "germ", "id")).toEqual(["GE"]);
      expect(await found(app.Country, "#FR", "id")).toEqual(["FR"]);
    });

    it("keeps to the scope in lists, exports and the site's search, and searches a view", async () => {
      await app.Post.create({ title: "Éclair recipe" });
      await app.Post.create({ title: "Éclair draft", published: false });
      for (const path of ["/post", "/api/post", "/post/export", "/site-search"]) {
        const { text } = await client.get(`${path}?q=eclair`);
        expect(text).toContain("Éclair recipe");
        expect(text).not.toContain("draft");
      }
      expect(await found(app.Headline, "ecl")).toEqual(["Éclair news"]);
    });

    it("asks the index for a rare word, but not for one that every row has", async () => {
      const rows = Array.from({ length: 5000 }, (_, index) => `('PO-${index + 10_000}', 'usual')`);
      await query(url, `insert into memo (title, body) values ${rows.join()}`);
      await sql.raw(kind === "mysql" ? "analyze table memo" : "analyze memo").execute(db());
      const [explain, usesIndex, readsAll] = PLANS[kind];
      const planOf = async (search, matches) => {
        const { kysely } = currentDatabase();
        const queries = vi.spyOn(kysely, "executeQuery");
        expect(await app.Memo.list({ search, max: 10 })).toHaveLength(matches);
        const [[last]] = queries.mock.calls.slice(-1);
        queries.mockRestore();
        const plan = CompiledQuery.raw(`${explain} ${last.sql}`, [...last.parameters]);
        return JSON.stringify((await kysely.executeQuery(plan)).rows);
      };
      for (const plan of [await planOf("PO-14321", 1), await planOf("absent", 0)]) {
        expect(plan).toMatch(usesIndex);
        expect(plan).not.toMatch(readsAll);
      }
      expect(await planOf("usual", 10)).not.toMatch(usesIndex);
    });

    it("stops counting at the limit, and counts only what also meets the filter", async () => {
      const rows = [true, true, false, false].map((isPublished) => `('Usual', ${isPublished})`);
      await query(url, `insert into post (title, published) values ${rows.join()}`);
      const counted = (countUpTo, where) =>
        app.Post.page({ where, search: "usu", max: 0, countUpTo });
      expect(await counted(3)).toMatchObject({ total: 3, isCapped: true });
      expect(await counted(4)).toEqual(expect.not.objectContaining({ isCapped: true }));
      expect(await counted(3, { published: true })).toMatchObject({ total: 2 });
    });
  });
}
