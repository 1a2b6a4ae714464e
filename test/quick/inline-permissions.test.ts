import { beforeAll, beforeEach, expect, it } from "vitest";
import { actAs, client } from "../../dist/runtime/testing/index.js";
import { tenantApp } from "../support/tenant-app.ts";

let app, company, invoice, line;
beforeAll(async () => {
  const folder = await tenantApp({
    Product: 'name!: string; company!: Company; static scopedBy = "company";',
    Invoice: `title!: string; company!: Company; lines!: HasMany<Line>; static scopedBy = "company";
      static constraints = { lines: { widget: "inline" } };`,
    Line: "text!: string; product?: Product; invoice!: BelongsTo<Invoice>;",
  });
  await folder.ok("generate-all Line");
  app = await folder.load();
});
beforeEach(async () => {
  await app.reset();
  company = await app.Company.create({ name: "Acme" });
  invoice = await app.Invoice.create({ title: "March", company });
  line = await app.Line.create({ text: "Freight", invoice });
});

const holding = (...permissions) =>
  actAs({ principal: "ada", tenant: company, permissions: ["invoice:*", ...permissions] });
const send = (row) => client.json("PATCH", `/api/invoice/${invoice.id}`, { lines: [row] });

it.each([
  ["save", () => ({ text: "Tax" })],
  ["update", () => ({ id: line.id, text: "Tax" })],
  ["delete", () => ({ id: line.id, _delete: true })],
])("a row takes the permission to %s a member", async (action, row) => {
  holding("line:index");
  expect((await send(row())).status).toBe(403);
  expect((await send({ id: line.id, text: "Freight" })).status).toBe(200);
  holding(`line:index,${action}`);
  expect((await send(row())).status).toBe(200);
});

it("shows no rows to someone who may not list them, who can still send back the record", async () => {
  holding();
  expect((await client.get(`/invoice/edit/${invoice.id}`)).body).not.toContain("Freight");
  const { json } = await client.json("GET", `/api/invoice/${invoice.id}`);
  expect(json.lines).toEqual([{ id: line.id }]);
  const echoed = await client.json("PUT", `/api/invoice/${invoice.id}`, json);
  expect([echoed.status, echoed.json.lines]).toEqual([200, [{ id: line.id }]]);
  expect((await send({ id: line.id, text: "Freight" })).status).toBe(403);
});

it("a row cannot refer to a record of another tenant", async () => {
  const other = await app.Company.create({ name: "Zenith" });
  const { id } = await app.Product.create({ name: "Nut", company: other });
  holding("line:*");
  expect((await send({ text: "Nuts", product: id })).json.errors).toMatchObject([
    { field: "lines[0].product", code: "notFound" },
  ]);
});
