import { beforeEach, describe, expect, it } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";

const PRODUCTS = ["nut", "bolt", "nail", "pin"];
let invoice, first, second, third, nut, bolt, nail, pin;

const faults = ({ json }) => json.errors.map(({ field, code }) => `${field} ${code}`);
const patch = (body) => client.json("PATCH", `/api/invoice/${invoice}`, body);
const stored = async (id = invoice) =>
  (await client.json("GET", `/api/invoice/${id}`)).json.lines.map(
    ({ product, quantity }) => `${quantity} ${PRODUCTS[product.id - nut]}`,
  );
const rowsIn = ({ controls }) => controls.filter((name) => /^lines\[\d+\]\.id$/.test(name));

/** `app` holds the classes of `INLINE`. */
export function inlineSuite(app) {
  let created;
  beforeEach(async () => {
    await app.reset();
    const products = [];
    for (const name of PRODUCTS) products.push((await app.Product.create({ name })).id);
    [nut, bolt, nail, pin] = products;
    const lines = [
      { product: nut, quantity: 1 },
      { product: bolt, quantity: 2 },
    ];
    created = await client.json("POST", "/api/invoice", { title: "March", lines });
    invoice = created.json.id;
    [first, second] = created.json.lines.map(({ id }) => id);
    third = second + 1;
  });

  describe("rows in JSON", () => {
    it("are created with their owner, and answered in full", async () => {
      expect(created.status).toBe(201);
      expect(created.json.lines[1]).toMatchObject({ id: second, version: 0, quantity: 2 });
      const echoed = await patch(created.json);
      expect(echoed.json).toEqual(created.json);
    });

    it("are added, changed and removed, and those not named stay", async () => {
      await patch({
        lines: [
          { product: nail, quantity: 3 },
          { id: second, quantity: 5 },
        ],
      });
      expect(await stored()).toEqual(["1 nut", "5 bolt", "3 nail"]);
      await patch({ lines: [{ id: third }, { id: second, _delete: true }, { id: first }] });
      expect(await stored()).toEqual(["3 nail", "1 nut"]);
    });

    it("are saved together or not at all, with errors by their place in the request", async () => {
      const lines = [{ id: first, _delete: true }, { id: second, quantity: "x" }, { quantity: 0 }];
      expect(faults(await patch({ title: "April", lines }))).toEqual([
        "lines[1].quantity typeMismatch",
        "lines[2].product nullable",
        "lines[2].quantity min.notmet",
      ]);
      const twins = [
        { id: first, _delete: true },
        { product: nail, quantity: 1 },
        { product: nail, quantity: 1 },
      ];
      expect(faults(await patch({ title: "April", lines: twins }))).toEqual([
        "lines[2].product unique",
      ]);
      expect(await stored()).toEqual(["1 nut", "2 bolt"]);
      expect((await app.Invoice.get(invoice)).title).toBe("March");
    });

    it("may take the unique value of a row that is removed", async () => {
      await patch({
        lines: [
          { product: nut, quantity: 9 },
          { id: first, _delete: true },
        ],
      });
      expect(await stored()).toEqual(["2 bolt", "9 nut"]);
    });

    it("cannot name another owner's member, or leave their own", async () => {
      await client.json("POST", "/api/invoice", {
        title: "B",
        lines: [{ product: nut, quantity: 7 }],
      });
      for (const row of [
        { id: third },
        { id: third, _delete: true },
        { id: third, product: pin, quantity: 1 },
      ])
        expect(faults(await patch({ lines: [row] }))).toEqual(["lines[0].id notFound"]);
      await patch({ lines: [{ id: second, invoice: invoice + 1 }] });
      expect(await stored(invoice + 1)).toEqual(["7 nut"]);
    });

    it("conflict when stale, and move their owner's version", async () => {
      expect((await patch({ lines: [{ id: first, version: 0, quantity: 4 }] })).json.version).toBe(
        1,
      );
      for (const row of [{ quantity: 5 }, { _delete: true }])
        expect((await patch({ lines: [{ id: first, version: 0, ...row }] })).status).toBe(409);
      expect(await stored()).toEqual(["4 nut", "2 bolt"]);
    });

    it("are seen by the owner's constraints as they will be", async () => {
      const more = [nail, pin].map((product) => ({ product, quantity: 1 }));
      expect(faults(await patch({ lines: more }))).toEqual(["lines maxSize.exceeded"]);
      expect(faults(await patch({ budget: 3, lines: [{ id: first, quantity: 2 }] }))).toEqual([
        "budget validator.invalid",
      ]);
      const swapped = await patch({ budget: 3, lines: [...more, { id: second, _delete: true }] });
      expect(swapped.status).toBe(200);
      const empty = await client.json("POST", "/api/poll", { title: "Tea?" });
      expect(faults(empty)).toEqual(["answers minSize.notmet"]);
    });

    it("may have a composite key that holds the owner", async () => {
      const answers = [{ code: "y", text: "Yes" }];
      const { json } = await client.json("POST", "/api/poll", { title: "Tea?", answers });
      const changes = { answers: [{ id: json.answers[0].id, text: "Please" }] };
      const changed = await client.json("PATCH", `/api/poll/${json.id}`, changes);
      expect(changed.json.answers).toMatchObject([{ code: "y", text: "Please" }]);
    });

    it.each([
      [null, "lines typeMismatch"],
      [[1], "lines typeMismatch"],
      [[{ _delete: "no" }], "lines typeMismatch"],
      [Array.from({ length: 501 }, () => ({})), "lines tooManyRows"],
    ])("are refused when malformed (%#)", async (lines, fault) => {
      expect(faults(await patch({ lines }))).toEqual([fault]);
    });

    it("cannot name a member twice", async () => {
      expect(faults(await patch({ lines: [{ id: first }, { id: first }] }))).toEqual([
        "lines[1].id unique",
      ]);
    });

    it("are refused for a collection that is not inline, unless they are its ids", async () => {
      const { id } = await app.Remark.create({ invoice, text: "Late" });
      for (const remarks of [[{ text: "New" }], [{ id, text: "Edited" }], [{ id: id + 1 }]])
        expect(faults(await patch({ remarks }))).toEqual(["remarks notInline"]);
      expect((await patch({ remarks: [{ id }] })).status).toBe(200);
      expect(
        (await client.post(`/invoice/update/${invoice}`, { "remarks[0].text": "New" })).status,
      ).toBe(422);
    });
  });

  describe("rows in a form", () => {
    let form;
    beforeEach(() => {
      form = {
        "lines[1].id": second,
        "lines[1].version": 0,
        "lines[1].quantity": 6,
        "lines[0].id": first,
        "lines[0].version": 0,
      };
    });

    it("are saved in the order of the form", async () => {
      const added = { "lines[7].id": "", "lines[7].product": nail, "lines[7].quantity": 3 };
      expect((await client.post(`/invoice/update/${invoice}`, { ...added, ...form })).status).toBe(
        303,
      );
      expect(await stored()).toEqual(["3 nail", "6 bolt", "1 nut"]);
    });

    it("come back as typed, with each error by its input", async () => {
      const sent = { ...form, "lines[1].quantity": "six", "lines[0]._delete": true };
      const { status, body, text } = await client.post(`/invoice/update/${invoice}`, sent);
      expect(status).toBe(422);
      expect(body).toMatch(/name="lines\[1\].quantity"[^>]*aria-invalid[^>]*value="six"/);
      expect(body).toContain('id="field-lines[1].quantity-errors"');
      expect(body).toMatch(/name="lines\[0\]._delete"[^>]*checked/);
      expect(text).toContain("Lines, row 1: Quantity must be a whole number");
    });

    it("are added, moved and dropped by buttons, which save nothing", async () => {
      const press = async (button, more) =>
        rowsIn(
          await client.post(`/invoice/edit/${invoice}`, {
            ...form,
            ...more,
            "lines._button": button,
          }),
        );
      expect(await press("add")).toEqual(["lines[1].id", "lines[0].id", "lines[2].id"]);
      expect(await press("up lines[0]")).toEqual(["lines[0].id", "lines[1].id"]);
      expect(await press("drop lines[2]", { "lines[2].id": "" })).toHaveLength(2);
      expect(await stored()).toEqual(["1 nut", "2 bolt"]);
    });

    it("can be saved again after a conflict", async () => {
      await Object.assign(await app.Line.get(second), { quantity: 9 }).save();
      const { status, body } = await client.post(`/invoice/update/${invoice}`, form);
      expect(status).toBe(409);
      expect(body).toContain('name="lines[1].version" value="1"');
    });
  });

  describe("a circle of owners", () => {
    it("cannot be closed, in one class or through another", async () => {
      const root = await app.Folder.create({ name: "Root" });
      const branch = await app.Folder.create({ name: "Branch", parent: root });
      const drawer = await app.Drawer.create({ name: "Top", folder: branch });
      const leaf = await app.Folder.create({ name: "Leaf", drawer });
      const other = await app.Folder.create({ name: "Other" });
      const move = (body) => client.json("PATCH", `/api/folder/${root.id}`, body);
      for (const { id } of [root, branch, leaf])
        expect(faults(await move({ parent: id }))).toEqual(["parent circular"]);
      expect(faults(await move({ drawer: drawer.id }))).toEqual(["drawer circular"]);
      const { body } = await client.get(`/folder/edit/${root.id}`);
      const offered = [...body.matchAll(/<option value="\d+"[^>]*>(\w+)/g)].map(([, name]) => name);
      expect(offered).toEqual(["Other"]);
      const refused = await client.post(`/folder/update/${root.id}`, { parent: leaf.id });
      expect(refused.body).toMatch(/selected[^>]*>Leaf/);
      expect((await move({ parent: other.id })).status).toBe(200);
    });
  });
}
