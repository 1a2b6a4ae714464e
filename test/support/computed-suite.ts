import { beforeAll, beforeEach, expect, it } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "./app.ts";
import { query } from "./databases.ts";

export const COMPUTED = {
  Depot: `name!: string; parts!: HasMany<Part>; partCount!: Int;
    static mapping = { partCount: { formula: "(select count(*) from part p where p.depot_id = id)" } };`,
  Part: `name!: string; depot!: BelongsTo<Depot>; received!: Int; issued!: Int; price!: Decimal; batch!: string;
    onHand!: Int; worth!: Decimal; isOut!: boolean; shout!: string; moved!: Int;
    static constraints = { onHand: { min: 1000 }, price: { scale: 2 }, worth: { scale: 2 } };
    static mapping: Mapping = {
      onHand: { formula: "received - issued -- may be negative" },
      worth: { formula: "price * received" },
      isOut: { formula: "received <= issued" },
      shout: { formula: "upper(coalesce(name, 'name?'))" },
      moved: { insertable: false, updateable: false },
      batch: { updateable: false },
    };`,
  "Kit extends Part": `pieces!: Int; allPieces!: Int;
    static mapping: Mapping = { allPieces: { formula: "pieces * received" } };`,
  Shape: `width!: Int; static mapping: Mapping = { tablePerHierarchy: false };`,
  "Box extends Shape": `height!: Int; area!: Int;
    static mapping: Mapping = { area: { formula: "width * height" } };`,
  Stock: `name!: string; depot!: Depot; received!: Int; twice!: Int;
    static mapping = { view: true, twice: { formula: "received * 2" } };
    static scope() { return { received: { lessThan: 100 } }; }`,
  Site: `name!: string; static mapping = { view: true, id: { column: "code" } };`,
  Visit: `note!: string; site!: Site;`,
};

const GENERATED = {
  sqlite: "moved integer generated always as (received + issued) virtual not null",
  postgres: "moved integer not null generated always as (received + issued) stored",
  mysql: "moved integer generated always as (received + issued) stored",
};

/** Formulas, a generated column and real views, in a new database at the URL that `create` gives. */
export function computedSuite(kind, create) {
  let app;
  beforeAll(async () => {
    const [folder, url] = [await generatedApp(COMPUTED), await create()];
    const load = (dbCreate) =>
      folder.load((config) => ({
        ...config,
        environments: { test: { dataSource: { url, dbCreate } } },
      }));
    await (await load("update")).reset();
    await query(
      url,
      "alter table part drop column moved",
      `alter table part add column ${GENERATED[kind]}`,
      "create view stock as select name, depot_id, received from part",
      "create view site as select id as code, name from depot",
    );
    await (await load("update")).reset();
    app = await load("validate");
  });
  beforeEach(() => app.reset());

  async function part(values, type = app.Part) {
    const depot = await app.Depot.findOrSaveBy({ name: "North" });
    return type.create({
      name: "bolt",
      depot,
      received: 9,
      issued: 2,
      price: "0.10",
      batch: "A",
      ...values,
    });
  }

  it("a save reads back what the database computes, and writes none of it", async () => {
    const bolt = await part({ received: 3, onHand: 5, moved: 77 });
    expect(bolt).toMatchObject({ onHand: 1, moved: 5, worth: "0.30", isOut: false, shout: "BOLT" });
    await Object.assign(bolt, { issued: 3, batch: "B" }).save();
    expect(bolt).toMatchObject({ onHand: 0, moved: 6, isOut: true, batch: "A", version: 1 });
    expect((await bolt.save()).version).toBe(1);
  });

  it("a bare column in a subquery is the class's own", async () => {
    for (const name of ["a", "b", "c"]) await part({ name });
    expect((await app.Depot.findBy({ name: "North" })).partCount).toBe(3);
  });

  it("subclasses compute from their own columns and their parents'", async () => {
    await part({ pieces: 4 }, app.Kit);
    await app.Box.create({ width: 2, height: 3 });
    expect(await app.Part.list()).toMatchObject([{ onHand: 7, allPieces: 36 }]);
    expect(await app.Shape.list()).toMatchObject([{ area: 6 }]);
  });

  it("lists sort, filter and search by a formula", async () => {
    for (const received of [12, 2, 11]) await part({ name: `n${received}`, received });
    const onHand = async (parameters) =>
      (await client.json("GET", `/api/part?${parameters}`)).json.items.map((each) => each.onHand);
    expect(await onHand("sort=onHand")).toEqual([0, 9, 10]);
    expect(await onHand("sort=worth&order=desc")).toEqual([10, 9, 0]);
    expect(await onHand("onHand=9")).toEqual([9]);
    expect(await onHand("isOut=true")).toEqual([0]);
    expect(await onHand("q=N11")).toEqual([9]);
    expect(await app.Part.countBy({ worth: { greaterThan: "1" } })).toBe(2);
    await part({ name: "alone", depot: await app.Depot.create({ name: "South" }) });
    expect((await app.Part.list({ sort: "depot.partCount" }))[0].name).toBe("alone");
  });

  it("pages show them, and neither forms nor requests set them", async () => {
    const { id } = await part();
    expect((await client.get(`/part/show/${id}`)).text).toMatch(/On Hand\s*7/);
    expect((await client.get(`/part/edit/${id}`)).body).not.toMatch(/name="(onHand|moved)"/);
    const { json } = await client.json("PATCH", `/api/part/${id}`, {
      issued: 4,
      onHand: 1,
      moved: 1,
    });
    expect(json).toMatchObject({ onHand: 5, moved: 13 });
  });

  it("a view with no key pages and exports every row in scope, twins too", async () => {
    for (const received of [5, 3, 5, 200]) await part({ received });
    const pages = [0, 1, 2].map((offset) => app.Stock.page({ max: 1, offset }));
    expect((await Promise.all(pages)).map(({ items }) => items[0].twice)).toEqual([6, 10, 10]);
    expect((await client.get("/stock/export")).body.trim().split("\r\n")).toHaveLength(4);
    const list = await client.get("/stock?q=bolt&sort=depot&received=3");
    expect(list.text).toMatch(/bolt\s*North\s*3\s*6/);
  });

  it("a view has no other action, and refuses to be written", async () => {
    await part();
    for (const path of ["/stock/show/1", "/stock/create", "/stock/edit/1"])
      expect((await client.get(path)).status).toBe(404);
    expect([404, 405]).toContain((await client.json("POST", "/api/stock", {})).status);
    const [row] = await app.Stock.list();
    await expect(row.save()).rejects.toMatchObject({ errors: [{ code: "readOnly" }] });
    await expect(row.delete()).rejects.toMatchObject({ errors: [{ code: "readOnly" }] });
  });

  it("a view's total follows its tables", async () => {
    const total = async () => app.Site.count();
    expect(await total()).toBe(0);
    await part();
    expect(await total()).toBe(1);
  });

  it("a record may refer to a view with an id", async () => {
    const { depot } = await part();
    const { id } = await app.Visit.create({ note: "Audit", site: depot.id });
    expect((await client.get(`/visit/show/${id}`)).text).toContain("North");
  });

  it("a record that a view refers to can be deleted", async () => {
    const { depot } = await part();
    const prompt = await client.get(`/depot/confirmDelete/${depot.id}`);
    expect(prompt.status).toBe(200);
    expect(prompt.text).not.toContain("cannot be deleted");
    await depot.delete();
    expect(await app.Stock.count()).toBe(0);
  });

  it("OpenAPI marks what is read-only", async () => {
    const { paths, components } = (await client.json("GET", "/api/openapi.json")).json;
    const { Part, "Part.update": update } = components.schemas;
    expect([Part.properties.onHand.readOnly, Part.properties.moved.readOnly]).toEqual([true, true]);
    expect(Object.keys(update.properties)).toEqual([
      "version",
      "name",
      "depot",
      "received",
      "issued",
      "price",
    ]);
    expect(Object.keys(paths["/api/stock"])).toEqual(["get"]);
    expect(paths["/api/stock/{id}"]).toBeUndefined();
  });
}
