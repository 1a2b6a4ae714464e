import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { db } from "../../dist/runtime/index.js";
import { actAs, client } from "../../dist/runtime/testing/index.js";
import { tenantApp } from "./tenant-app.ts";

const MARK_PAID = `
  async markPaid(): Promise<Response> {
    const invoice = await this.find();
    invoice.paid = true;
    await this.service.save(invoice);
    return this.redirect(listUrl());
  }

$&`;

const LOCK = `
import { Interceptor } from "sangreal/web";
import { Invoice } from "../domain/Invoice.js";
export class LockInterceptor extends Interceptor {
  static match = { path: "/invoice/delete/*" };
  async before() {
    if ((await Invoice.get(this.params.id))?.number === "locked") return this.redirect("/");
  }
}`;

async function listFolder() {
  const made = await tenantApp({
    Invoice: `number!: string; placed!: Date; total!: Decimal; paid = false; lines!: HasMany<Line>; corrects?: Invoice;
      static constraints = { paid: { validator: (paid: boolean, { number }: Invoice) => !paid || number !== "void" } };
      beforeDelete() { return this.number !== "kept"; }`,
    Line: "invoice!: BelongsTo<Invoice>;",
    Note: 'text!: string; company!: Company; static scopedBy = "company";',
    Node: "parent?: BelongsTo<Node>;",
    Seat: 'row!: string; place!: Int; static mapping = { id: { composite: ["row", "place"] } };',
  });
  await made.ok("generate-all Invoice Line Note Node Seat");
  made
    .edit("app/controllers/InvoiceController.ts", "  private async find", MARK_PAID)
    .edit(
      "app/views/invoice/index.tsx",
      /^/,
      'import { BulkAction } from "../components/Selection.js";\n',
    )
    .edit(
      "app/views/invoice/index.tsx",
      "page={page}",
      '$& actions={<BulkAction action="markPaid">Mark as paid</BulkAction>}',
    )
    .write("app/interceptors/LockInterceptor.ts", LOCK);
  return made;
}

let folder;

/** What lists must do on every database. `environments` gives the settings that lead to it. */
export function listSuite(environments) {
  let app, invoices, a, b, c;
  beforeAll(async () => {
    const changes = environments && { environments: await environments() };
    folder ??= await listFolder();
    app = await folder.load((config) => ({ ...config, ...changes }));
  });

  const invoice = (number, values) =>
    app.Invoice.create({ number, placed: new Date(2030, 0, 1), total: "1", ...values });
  const holding = (...permissions) => actAs({ permissions });
  const numbers = async (query) =>
    (await client.get(`/api/invoice?${query}`)).json.items.map(({ number }) => number).join("");
  const apply = (body, path = "/api/invoice/applyToSelected") => client.json("POST", path, body);

  beforeEach(async () => {
    await app.reset();
    invoices = [
      await invoice("a", { placed: new Date(2030, 0, 1, 23, 59, 59, 999), total: "9" }),
      await invoice("b", { placed: new Date(2030, 0, 2), total: "10" }),
      await invoice("c", { placed: new Date(2030, 0, 2, 15), total: "100.5" }),
    ];
    [a, b, c] = invoices.map(({ id }) => id);
  });

  describe("a list", () => {
    it.each([
      ["placed.to=2030-01-01", "a"],
      ["placed.from=2030-01-02&placed.to=2030-01-02", "bc"],
      ["placed.to=2030-01-02T00:00", "ab"],
      ["placed.to=9999-12-31&placed.from=", "abc"],
      ["total.from=10&total.to=100.5", "bc"],
      ["total.from=10&total=9&total=10", "b"],
    ])("keeps to %s", async (query, expected) => expect(await numbers(query)).toBe(expected));

    it.each([
      "placed.frm=2030-01-01",
      "placed.to=2030-02-30",
      "paid.from=true",
      "total.to=1&total.to=2",
    ])("refuses %s", async (query) =>
      expect((await client.get(`/api/invoice?${query}`)).status).toBe(400),
    );

    it("offers only the targets that it shows of a closed class, however long it is", async () => {
      const offered = async () =>
        [...(await client.get("/line")).body.matchAll(/<option value="(\d+)"/g)].map(
          ([, id]) => +id,
        );
      await app.Line.create({ invoice: a });
      holding("line:index");
      expect(await offered()).toEqual([a]);
      await db()
        .insertInto("line")
        .values(Array(10_000).fill({ version: 0, invoice_id: c }))
        .execute();
      expect(await offered()).toEqual([a, c]);
    });

    it("shows each filter with a link that removes it", async () => {
      const page = await client.get(`/invoice?corrects=${a}&total.from=5&sort=total`);
      expect(page.text).toContain("Corrects: a");
      expect(page.text).toContain("Total from 5");
      expect(page.links).toContain("/invoice?total.from=5&sort=total");
    });

    it("offers page sizes that keep the first row in sight", async () => {
      expect((await client.get("/invoice?max=1&offset=2")).links).toContain("/invoice?max=25");
    });

    it("comes back as it was last seen", async () => {
      await client.get("/invoice?q=a&sort=total");
      const edited = await client.follow(await client.post(`/invoice/update/${a}`, { total: 8 }));
      expect(edited.links).toContain("/invoice?q=a&sort=total");
      expect((await client.post(`/invoice/delete/${a}`)).location).toBe("/invoice?q=a&sort=total");
      await client.get("/invoice");
      expect((await client.post(`/invoice/delete/${b}`)).location).toBe("/invoice");
    });

    it("goes back a page when the last row of its last page is deleted", async () => {
      await client.get("/invoice?sort=total&max=2&offset=2");
      const emptied = await client.follow(await client.post(`/invoice/delete/${c}`));
      expect(emptied.location).toBe("/invoice?sort=total&max=2");
      const { text } = await client.follow(emptied);
      expect(text).toContain("1–2 of 2");
      expect(text).toContain("was deleted");
      expect((await client.get("/api/invoice?offset=2")).json.items).toEqual([]);
    });

    it("is described in OpenAPI", async () => {
      const { paths } = (await client.get("/api/openapi.json")).json;
      const { parameters } = paths["/api/invoice/applyToSelected"].post;
      expect(parameters.map(({ name }) => name)).toContain("placed.from");
    });
  });

  describe("selected rows", () => {
    it("are deleted after a page that says what goes along", async () => {
      for (const each of invoices) await app.Line.create({ invoice: each });
      const path = "/invoice/applyToSelected?total.to=10";
      const page = await client.post(path, { action: "delete", all: 2 });
      expect(page.text).toContain("Delete these 2 records?");
      expect(page.text).toContain("Line: 2");
      expect(await numbers("")).toBe("abc");
      const done = await client.post(path, { action: "delete", ids: [a, b], confirmed: "true" });
      expect(done.location).toBe("/invoice?total.to=10");
      expect((await client.follow(done)).notice).toBe("2 records were deleted.");
      expect(await numbers("")).toBe("c");
    });

    it("are exported", async () => {
      const { body } = await client.post("/invoice/export", { action: "export", ids: [a, c] });
      expect(body.match(/^\d+/gm)).toEqual([a, c].map(String));
    });

    it("take an action of the app's own, all or none", async () => {
      expect((await client.get("/invoice")).text).toContain("Mark as paid");
      const { id } = await invoice("void");
      const refused = await apply({ action: "markPaid", all: true });
      expect(refused.json).toMatchObject({ status: 422, refused: [{ id: String(id) }] });
      expect(await numbers("paid=true")).toBe("");
      expect((await apply({ action: "markPaid", ids: [a, c] })).json).toEqual({ count: 2 });
      expect(await numbers("paid=true")).toBe("ac");
    });

    it("each meet their hooks and interceptors", async () => {
      const [locked, kept] = [await invoice("locked"), await invoice("kept")];
      const { json } = await apply({ action: "delete", all: true });
      expect(json.refused).toMatchObject([
        { id: String(locked.id), status: 403 },
        { id: String(kept.id), status: 409 },
      ]);
      expect(await numbers("")).toBe("abclockedkept");
    });

    it("each need the action's permission", async () => {
      holding("invoice:index", `invoice:delete:${a}`);
      expect((await client.get("/invoice")).text).not.toContain("Mark as paid");
      const page = await client.post("/invoice/applyToSelected", { action: "delete", ids: [a, b] });
      expect([page.status, page.text]).toEqual([403, expect.stringContaining("b : You do not")]);
      expect((await apply({ action: "delete", ids: [a] })).json).toEqual({ count: 1 });
      holding("invoice:delete");
      expect((await apply({ action: "delete", ids: [b] })).status).toBe(403);
    });

    it("stay within the visitor's scope", async () => {
      const [ours, theirs] = [
        await app.Company.create({ name: "A" }),
        await app.Company.create({ name: "B" }),
      ];
      const user = await app.User.create({
        username: "ada",
        password: "correct horse",
        company: ours,
        permissions: ["note:*"],
      });
      await app.Note.create({ text: "ours", company: ours });
      const { id } = await app.Note.create({ text: "secret", company: theirs });
      actAs(null);
      await client.post("/auth/login", { username: user.username, password: "correct horse" });
      const page = await client.post("/note/applyToSelected", { action: "delete", ids: id });
      expect(page.status).toBe(404);
      expect(page.text).not.toContain("secret");
      const all = await apply({ action: "delete", all: true }, "/api/note/applyToSelected");
      expect(all.json).toEqual({ count: 1 });
    });

    it("may refer to or own each other", async () => {
      const { id } = await invoice("d", { corrects: invoices[0] });
      expect((await apply({ action: "delete", ids: [a] })).status).toBe(409);
      expect((await apply({ action: "delete", ids: [a, id] })).json).toEqual({ count: 2 });
      await app.Node.create({ parent: await app.Node.create({}) });
      const all = await apply({ action: "delete", all: true }, "/api/node/applyToSelected");
      expect(all.json).toEqual({ count: 2 });
    });

    it("may be those of a dynamic scaffold", async () => {
      const { id } = await app.Role.create({ name: "spare" });
      expect((await client.get("/role")).controls).toContain("ids");
      const { json } = await apply({ action: "delete", ids: [id] }, "/api/role/applyToSelected");
      expect(json).toEqual({ count: 1 });
    });

    it("may have composite keys", async () => {
      const ids = [];
      for (const place of [1, 2]) ids.push((await app.Seat.create({ row: "a/b, c", place })).id);
      const form = { action: "delete", ids };
      expect((await client.post("/seat/applyToSelected", form)).text).toContain("these 2 records");
      await client.post("/seat/applyToSelected", { ...form, confirmed: "true" });
      expect(await app.Seat.count()).toBe(0);
    });

    it.each([
      [{ action: "delete" }, 400],
      [{ action: "save", ids: [1] }, 400],
      [{ action: "find", ids: [1] }, 400],
      [{ action: "delete", all: 2 }, 409],
      [{ action: "delete", ids: ["x"] }, 404],
      [{ action: "delete", ids: Array.from({ length: 1001 }, (_, index) => index) }, 413],
    ])("are refused in bad request %#", async (body, status) => {
      expect((await apply(body)).status).toBe(status);
      expect(await numbers("")).toBe("abc");
    });
  });
}
