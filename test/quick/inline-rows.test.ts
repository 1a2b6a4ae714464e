import { beforeAll, expect, it } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";
import { blankApp, generatedApp } from "../support/app.ts";
import { INLINE } from "../support/inline-model.ts";
import { inlineSuite } from "../support/inline-suite.ts";

const app = {};
let folder;
beforeAll(async () => {
  folder = await generatedApp(INLINE);
  folder.edit(
    "app/controllers/DrawerController.ts",
    "await this.service.save(drawer);",
    'await Drawer.create({ name: drawer.name === "Clash" ? "" : "Spare" }); $&',
  );
  Object.assign(app, await folder.load());
});

inlineSuite(app);

it("shows the errors of a record that is not the form's, and its own only once", async () => {
  const other = await client.post("/drawer/save", { name: "Clash" });
  expect([other.status, other.notice]).toEqual([422, expect.stringMatching(/^Name /)]);
  const own = await client.post("/drawer/save", { name: "" });
  expect(own.body.match(/role="alert"/g)).toHaveLength(1);
});

it("describes the rows in OpenAPI", async () => {
  const { schemas } = (await client.get("/api/openapi.json")).json.components;
  const [created, changed] = schemas["Invoice.update"].properties.lines.items.anyOf;
  expect(created.required).toEqual(["product", "quantity"]);
  expect(changed.properties).toHaveProperty("_delete");
  expect(schemas.Invoice.properties.lines.items.properties).toHaveProperty("quantity");
});

it("merges a change of the member into a row that was rearranged", async () => {
  const path = "app/views/invoice/form.tsx";
  const field = (record, name) => `<InputField record={${record}} name="${name}" />`;
  const copy = folder
    .copy()
    .edit(path, field("row", "note"), "")
    .edit(path, field("row", "quantity"), "<div>$&</div>")
    .edit(path, /\brow\b/g, "line")
    .edit("app/domain/Line.ts", "quantity!: Int;", "$& title?: string;");
  await copy.ok("generate-all Invoice");
  const fields = [...copy.read(path).matchAll(/InputField record=\{(\w+)\} name="(\w+)"/g)];
  expect(fields.map(([, record, name]) => `${record}.${name}`)).toEqual([
    "invoice.title",
    "invoice.note",
    "invoice.budget",
    "line.quantity",
    "line.title",
  ]);
});

it("refuses inline for what is not an owned collection", async () => {
  const { stderr } = await blankApp()
    .classes({
      Club: `name!: string; races!: HasMany<Race>;
        static constraints = { races: { widget: "inline" }, name: { widget: "inline" } };`,
      Race: "club!: Club;",
    })
    .run("describe");
  expect(stderr).toMatch(/Club.ts:\d.*races cannot be inline, since Club does not own/);
  expect(stderr).toMatch(/Club.ts:\d.*name cannot be inline/);
});
