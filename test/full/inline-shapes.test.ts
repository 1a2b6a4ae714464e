import { beforeAll, beforeEach, expect, it } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "../support/app.ts";

const inline = (name) => `static constraints = { ${name}: { widget: "inline" } };`;
let folder, app;
beforeAll(async () => {
  folder = await generatedApp({
    Row: `name!: string; seats!: HasMany<Seat>; ${inline("seats")}`,
    "Balcony extends Row": "floor!: Int;",
    "plain Size": "width!: Int; depth?: Int;",
    Seat: `declare id: string; row!: BelongsTo<Row>; size!: Embedded<Size>; photo?: Bytes;
      static mapping = { id: { generator: "assigned" } };`,
    Topic: `name!: string; parent?: BelongsTo<Topic>; children!: OrderedMany<Topic>; ${inline("children")}`,
  });
  await folder.ok("create-controller Hall --scaffold Balcony");
  app = await folder.load();
});
beforeEach(() => app.reset());

it("an inherited collection takes chosen ids, embedded objects and files in a dynamic scaffold", async () => {
  const { body, controls } = await client.post("/hall/create", { "seats._button": "add" });
  expect(body).toContain("multipart/form-data");
  expect(controls).toEqual(expect.arrayContaining(["seats[0].size.width", "seats[0].photo"]));
  const form = {
    name: "North",
    floor: 1,
    "seats[0].id": ["", "A1"],
    "seats[0].size.width": 50,
    "seats[0].photo": new Uint8Array([1, 2]),
  };
  expect((await client.post("/hall/save", form)).status).toBe(303);
  expect((await client.post("/hall/save", form)).text).toContain("Seats, row 1:");
  const seat = await app.Seat.get("A1", { include: ["photo"] });
  expect([seat.size.width, [...seat.photo]]).toEqual([50, [1, 2]]);
});

it("a class may be its own member, but a row has no rows", async () => {
  const create = (child) => client.json("POST", "/api/topic", { name: "Art", children: [child] });
  const { json } = await create({ name: "Music" });
  expect(json.children).toMatchObject([{ name: "Music", parent: { id: json.id } }]);
  expect((await create({ name: "Music", children: [{ name: "Jazz" }] })).json.errors).toMatchObject(
    [{ field: "children[0].children", code: "notInline" }],
  );
});

it("the generated code compiles, and its tests pass", async () => {
  await folder.check();
  await folder.ok("test-app");
});

it("renaming a member's property reaches the row", async () => {
  await folder.ok("rename-property Seat photo picture");
  expect(folder.read("app/views/row/form.tsx")).toContain('record={member} name="picture"');
});
