import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { db, unscoped } from "../../dist/runtime/index.js";
import { runAs } from "../../dist/runtime/security/index.js";
import { actAs, client } from "../../dist/runtime/testing/index.js";
import { disclosureSuite } from "./disclosure-suite.ts";
import { SCOPED } from "./scope-model.ts";
import { everyPermission, tenantApp } from "./tenant-app.ts";

const names = (records) => records.map(({ name }) => name).sort();
const errorsOf = ({ json }) => json.errors?.map(({ field, code }) => `${field} ${code}`);
const listed = async (path) =>
  (await client.get(`/api/${path}`)).json.items.map(({ name }) => name);
const SCOPED_CLASSES =
  "Customer Invoice Line Remark Payment Memo Review Folder Vault Van Tyre Account Period Entry".split(
    " ",
  );
const COUNTED_IN_PUBLIC = ["User", "Invoice", "Line", "Memo", "Tag"];

let folder;
async function scopedFolder() {
  const made = await tenantApp(SCOPED);
  await made.ok("create-controller Desk --scaffold Invoice");
  return made.write(
    "app/controllers/LobbyController.ts",
    `import { Controller } from "sangreal/web";
    ${COUNTED_IN_PUBLIC.map((name) => `import { ${name} } from "../domain/${name}.js";`).join("\n")}
    export class LobbyController extends Controller {
      static guard = "public";
      async index() {
        const counts = await Promise.all([${COUNTED_IN_PUBLIC.join()}].map((type) => type.count()));
        return this.text(counts.join(" "));
      }
    }`,
  );
}

/** A company with a user and a row of each scoped class, all named with `mark`. */
async function fill(app, mark, { tag, product, fair }) {
  const rows = {};
  const add = async (type, values) =>
    (rows[type.toLowerCase()] = await app[type].create({ name: `${mark} ${type}`, ...values }));
  const company = await add("Company");
  const permissions = [...everyPermission(app), "desk:*"];
  rows.user = await app.User.create({ username: mark, company, permissions });
  const customer = await add("Customer", { company, email: `${mark}@example.com`, code: mark });
  const invoice = await add("Invoice", { company, customer, tags: [tag], scan: Buffer.from(mark) });
  const line = await add("Line", { invoice, product });
  await add("Remark", { parent: await add("Remark", { line }) });
  await add("Payment", { invoice });
  await add("Memo", { author: rows.user });
  await add("Review", { company, product });
  await add("Folder", { parent: await add("Folder", { parent: await add("Vault", { company }) }) });
  await add("Tyre", { van: await add("Van", { company }) });
  const account = await add("Account", { company, id: `no-${company.id}` });
  await add("Entry", { account, period: await add("Period", { company, code: "Q1" }) });
  await client.json("PATCH", `/api/fair/${fair.id}`, {
    visitors: (await app.Customer.list()).map(({ id }) => id),
  });
  return rows;
}

/** What scopes must do on every database. `environments` gives the settings that lead to it. */
export function scopeSuite(environments) {
  const app = {};
  let ours, theirs, shared;
  const asUs = (work) => runAs("ours", work);
  const actAsUs = (grants) =>
    actAs({ principal: "ours", permissions: ours.user.permissions, ...grants });

  beforeAll(async () => {
    const changes = environments && { environments: await environments() };
    folder ??= await scopedFolder();
    Object.assign(app, await folder.load((config) => ({ ...config, ...changes })));
  });
  beforeEach(() => app.reset());

  describe("scopes", () => {
    beforeEach(async () => {
      shared = {
        tag: await app.Tag.create({ name: "Urgent" }),
        product: await app.Product.create({ name: "Anvil" }),
        fair: await app.Fair.create({ name: "Expo" }),
      };
      theirs = await fill(app, "zebra", shared);
      ours = await fill(app, "ours", shared);
      actAsUs();
    });

    it("hold for the finders of each kind of scoped class", async () => {
      for (const name of SCOPED_CLASSES) {
        const [type, other] = [app[name], theirs[name.toLowerCase()]];
        const own = names(await type.list()).filter((each) => each.startsWith("ours"));
        const found = await asUs(async () => ({
          list: names(await type.list()),
          count: await type.count(),
          total: (await type.page({ max: 1 })).total,
          get: await type.get(other.id),
          findBy: await type.findBy({ name: other.name }),
          either: await type.countBy({ or: [{ name: other.name }, { id: other.id }] }),
        }));
        expect(own, name).not.toEqual([]);
        expect(found, name).toEqual({
          list: own,
          count: own.length,
          total: own.length,
          get: null,
          findBy: null,
          either: 0,
        });
      }
    });

    it("hold for each class's pages and JSON, and for a dynamic scaffold", async () => {
      for (const name of [...SCOPED_CLASSES.map((each) => each.toLowerCase()), "company", "desk"]) {
        const [own, other] = [ours, theirs].map((rows) =>
          encodeURIComponent((rows[name] ?? rows.invoice).id),
        );
        for (const path of [
          `/${name}`,
          `/api/${name}`,
          `/${name}/export`,
          `/${name}/show/${own}`,
          `/${name}/edit/${own}`,
        ]) {
          const { status, body } = await client.get(path);
          expect([status, /ours [A-Z]/.test(body), body.includes("zebra")], path).toEqual([
            200,
            true,
            false,
          ]);
        }
        const refused = [
          ...["show", "edit", "confirmDelete"].map((action) =>
            client.get(`/${name}/${action}/${other}`),
          ),
          ...["update", "delete"].map((action) => client.post(`/${name}/${action}/${other}`)),
          client.get(`/api/${name}/${other}`),
          ...["PATCH", "DELETE"].map((method) => client.json(method, `/api/${name}/${other}`, {})),
        ];
        expect(
          (await Promise.all(refused)).map(({ status }) => status),
          name,
        ).toEqual(refused.map(() => 404));
      }
    });

    it("show a member their tenant's users, a holder of * all, and anyone else none", async () => {
      await app.User.create({ username: "colleague", company: ours.company });
      expect(await asUs(() => app.User.count())).toBe(2);
      actAs({ principal: "stranger", permissions: ["invoice,line:*"] });
      expect([await listed("invoice"), await listed("line")]).toEqual([[], []]);
      expect(
        (await client.json("POST", "/api/invoice", { name: "x", company: ours.company.id })).status,
      ).toBe(422);
      actAs({ principal: "stranger", tenant: theirs.company.id, permissions: ["invoice:*"] });
      expect(await listed("invoice")).toEqual(["zebra Invoice"]);
      actAsUs({ permissions: ["*:index"] });
      expect(await listed("invoice")).toEqual(["ours Invoice"]);
      actAsUs({ permissions: ["*"] });
      expect(await listed("invoice")).toHaveLength(2);
      actAs(null);
      expect((await client.get("/lobby")).body).toBe("0 0 0 0 1");
    });

    it("keep a user's rows from their colleagues", async () => {
      const colleague = await app.User.create({ username: "colleague", company: ours.company });
      actAsUs({ principal: "colleague" });
      const { json } = await client.json("POST", "/api/memo", {
        name: "Mine",
        author: ours.user.id,
      });
      expect([json.author, await listed("memo")]).toEqual([{ id: colleague.id }, ["Mine"]]);
    });

    it("follow an async rule, which may query its own class", async () => {
      await app.Post.create({ name: "Out", published: true });
      await app.Post.create({ name: "Draft" });
      expect(await listed("post")).toEqual(["Out"]);
      expect(errorsOf(await client.json("POST", "/api/post", { name: "New" }))).toEqual([
        " outOfScope",
      ]);
      actAsUs({ roles: ["editor"] });
      expect(await listed("post")).toEqual(["Out", "Draft"]);
    });

    it("are lifted by unscoped, for its own work alone, and do not hold for db()", async () => {
      const counts = await asUs(() =>
        Promise.all([
          unscoped(() => app.Invoice.count()),
          app.Invoice.count(),
          unscoped(() => runAs("zebra", () => app.Invoice.countBy({ name: "ours Invoice" }))),
          db()
            .selectFrom("invoice")
            .select("id")
            .execute()
            .then(({ length }) => length),
        ]),
      );
      expect(counts).toEqual([2, 1, 0, 2]);
    });

    it("hold for collections reached from a shared class", async () => {
      const [tag, product] = await asUs(async () => [
        await app.Tag.get(shared.tag.id, { include: ["invoices.lines"] }),
        await app.Product.get(shared.product.id, { include: ["reviews"] }),
      ]);
      expect(names([...tag.invoices, ...tag.invoices[0].lines, ...product.reviews])).toEqual([
        "ours Invoice",
        "ours Line",
        "ours Review",
      ]);
      expect((await client.get(`/api/tag/${tag.id}`)).json.invoices).toEqual([
        { id: ours.invoice.id },
      ]);
      for (const path of [
        `/tag/show/${tag.id}`,
        `/tag/edit/${tag.id}`,
        `/product/show/${product.id}`,
      ]) {
        const { body } = await client.get(path);
        expect([/ours [A-Z]/.test(body), body.includes("zebra")], path).toEqual([true, false]);
      }
      expect(await listed(`tag?invoices=${ours.invoice.id}`)).toEqual(["Urgent"]);
      expect(await listed(`tag?invoices=${theirs.invoice.id}`)).toEqual([]);
      expect(await listed(`tag?invoice.tags=${ours.invoice.id}`)).toEqual(["Urgent"]);
      expect(await listed(`tag?invoice.tags=${theirs.invoice.id}`)).toEqual([]);
      await app.Tag.create({ name: "Theirs", invoices: [theirs.invoice] });
      expect(names(await asUs(() => app.Tag.findAllBy({ invoices: { isEmpty: true } })))).toEqual([
        "Theirs",
      ]);
    });

    it("read a reference to a hidden row as empty, also to sort and filter, and keep it", async () => {
      const { id } = await app.Product.create({ name: "Bolt", maker: theirs.customer });
      await app.Product.create({ name: "Cog", maker: ours.customer });
      await app.Product.create({ name: "Drum" });
      for (const sort of ["maker", "maker.email", "maker.company.name", "maker.id"])
        expect(
          (await listed(`product?sort=${sort}`)).filter((name) => name !== "Cog"),
          sort,
        ).toEqual(["Anvil", "Bolt", "Drum"]);
      expect(await listed(`product?maker=${theirs.customer.id}`)).toEqual([]);
      expect(await listed(`product?maker=${ours.customer.id}`)).toEqual(["Cog"]);
      expect((await client.get("/product/export")).body).not.toContain("zebra");
      const { json } = await client.json("PUT", `/api/product/${id}`, { name: "Nut", maker: null });
      expect(json).toMatchObject({ name: "Nut", maker: null });
      expect((await app.Product.get(id)).maker.id).toBe(theirs.customer.id);
    });

    it("hold for totals, whoever counted first, and for the home page and site search", async () => {
      const { text: before } = await client.get("/");
      await app.Invoice.create({ name: "zebra again", company: theirs.company });
      expect([
        await app.Invoice.count(),
        await asUs(() => app.Invoice.count()),
        await app.Invoice.count(),
      ]).toEqual([3, 1, 3]);
      expect((await client.get("/")).text).toBe(before);
      await app.Invoice.create({ name: "ours again", company: ours.company });
      expect((await client.get("/")).text).not.toBe(before);
      const { text } = await client.get("/site-search?q=Invoice");
      expect([text.includes("ours Invoice"), text.includes("zebra")]).toEqual([true, false]);
    });

    it("hold for a picker that searches, and to the end of a long export", async () => {
      const rows = Array.from({ length: 1200 }, (_, index) => {
        const { company, user } = index % 2 ? ours : theirs;
        return { name: `${user.username} bulk`, company_id: company.id, version: 0 };
      });
      await db().insertInto("customer").values(rows).execute();
      const picker = await client.get(
        `/invoice/create?customer.search=bulk&customer=${theirs.customer.id}`,
      );
      expect([picker.body.includes("ours bulk"), picker.body.includes("zebra")]).toEqual([
        true,
        false,
      ]);
      const { body } = await client.get("/customer/export");
      expect([body.match(/ours bulk/g).length, body.includes("zebra")]).toEqual([600, false]);
    });

    it("hold for downloads", async () => {
      const download = ({ invoice }) => client.get(`/invoice/download/${invoice.id}?property=scan`);
      expect([(await download(ours)).body, (await download(theirs)).status]).toEqual(["ours", 404]);
    });

    it("reorder past hidden members, and never those", async () => {
      const { product } = shared;
      await app.Review.create({ name: "zebra late", product, company: theirs.company });
      const late = await app.Review.create({ name: "ours late", product, company: ours.company });
      for (const [{ id }, direction] of [
        [late, "up"],
        [theirs.review, "down"],
      ])
        await client.post(`/product/reorder/${product.id}`, {
          collection: "reviews",
          member: id,
          direction,
        });
      const { reviews } = await app.Product.get(product.id, { include: ["reviews"] });
      expect(reviews.map(({ name }) => name)).toEqual([
        "zebra Review",
        "ours late",
        "zebra late",
        "ours Review",
      ]);
      const form = { collection: "lines", member: theirs.line.id, direction: "up" };
      expect((await client.post(`/invoice/reorder/${theirs.invoice.id}`, form)).status).toBe(404);
    });

    it("fill in the tenant, whatever a form or JSON says", async () => {
      const values = { name: "New", code: "Q2", company: theirs.company.id };
      for (const path of ["/invoice/save", "/period/save", `/invoice/update/${ours.invoice.id}`])
        expect((await client.post(path, values)).status, path).toBe(303);
      await client.json("POST", "/api/invoice", values);
      await client.json("PATCH", `/api/invoice/${ours.invoice.id}`, values);
      const where = { name: "New", company: ours.company };
      expect([await app.Invoice.countBy(where), await app.Period.countBy(where)]).toEqual([3, 1]);
    });

    it("let a holder of * choose the tenant of a new record, and move no stored one", async () => {
      actAsUs({ permissions: ["*"] });
      const company = { id: theirs.company.id };
      expect(
        (await client.json("POST", "/api/invoice", { name: "New", company })).json.company,
      ).toEqual(company);
      const { json } = await client.json("PATCH", `/api/invoice/${ours.invoice.id}`, { company });
      expect(json.company).toEqual({ id: ours.company.id });
    });

    it("treat a hidden row as one that does not exist when a request refers to it", async () => {
      for (const [controller, field, target] of [
        ["invoice", "customer", "customer"],
        ["line", "invoice", "invoice"],
        ["payment", "invoice", "invoice"],
        ["remark", "parent", "remark"],
        ["folder", "parent", "folder"],
        ["tyre", "van", "van"],
        ["entry", "period", "period"],
        ["entry", "account", "account"],
      ]) {
        const [{ id }, values] = [ours[controller], { [field]: theirs[target].id }];
        expect(
          errorsOf(await client.json("PATCH", `/api/${controller}/${id}`, values)),
          controller,
        ).toEqual([`${field} notFound`]);
        const { status, body } = await client.post(`/${controller}/update/${id}`, values);
        expect([status, body.includes("zebra")], controller).toEqual([422, false]);
      }
    });

    it("change only the visible members of a collection, from either end", async () => {
      const { id } = await app.Tag.create({ name: "Empty" });
      expect(
        errorsOf(await client.json("PATCH", `/api/tag/${id}`, { invoices: [theirs.invoice.id] })),
      ).toEqual(["invoices notFound"]);
      for (const field of ["invoices", "invoices.add"]) {
        const { status, body } = await client.post(`/tag/update/${id}`, {
          [field]: theirs.invoice.id,
        });
        expect([status, body.includes("zebra")]).toEqual([422, false]);
      }
      await client.json("PATCH", `/api/invoice/${ours.invoice.id}`, {
        lines: [ours.line.id, theirs.line.id],
      });
      expect((await app.Line.get(theirs.line.id)).invoice.id).toBe(theirs.invoice.id);

      await client.post(`/tag/update/${shared.tag.id}`, { "invoices.remove": theirs.invoice.id });
      await client.json("PATCH", `/api/tag/${shared.tag.id}`, { invoices: [] });
      await client.post(`/fair/update/${shared.fair.id}`, { _visitors: "" });
      const { invoices } = await app.Tag.get(shared.tag.id, { include: ["invoices"] });
      const { visitors } = await app.Fair.get(shared.fair.id, { include: ["visitors"] });
      expect(names([...invoices, ...visitors])).toEqual(["zebra Customer", "zebra Invoice"]);
    });

    it("undo a write that would leave the scope, and refuse one to a row outside it", async () => {
      const outOfScope = { errors: [{ code: "outOfScope" }] };
      await asUs(async () => {
        await expect(
          app.Invoice.create({ name: "Gift", company: theirs.company }),
        ).rejects.toMatchObject(outOfScope);
        await expect(
          Object.assign(ours.line, { invoice: theirs.invoice }).save(),
        ).rejects.toMatchObject(outOfScope);
        await expect(Object.assign(theirs.memo, { name: "Taken" }).save()).rejects.toMatchObject({
          name: "StaleRecordError",
        });
        await expect(theirs.payment.delete()).rejects.toMatchObject({ name: "StaleRecordError" });
      });
      for (const [parent, error] of [
        [null, " outOfScope"],
        [ours.remark.id, "parent circular"],
      ])
        expect(
          errorsOf(await client.json("PATCH", `/api/remark/${ours.remark.id}`, { parent })),
        ).toEqual([error]);
      expect([await app.Invoice.count(), await app.Payment.count(), await listed("line")]).toEqual([
        2,
        2,
        ["ours Line"],
      ]);
    });

    it("hide a row if any of its owners is hidden, and leave shared rows of its table in sight", async () => {
      const mixed = await app.Remark.create({
        name: "Mixed",
        parent: ours.remark,
        quoted: theirs.remark,
      });
      await app.Remark.create({ name: "Below", parent: mixed });
      await app.Remark.create({ name: "Nobody's" });
      expect(await listed("remark")).toEqual(["ours Remark", "ours Remark"]);
      await app.Folder.create({ name: "Inner", parent: await app.Folder.create({ name: "Open" }) });
      expect(await listed("folder")).toEqual([
        "ours Vault",
        "ours Folder",
        "ours Folder",
        "Open",
        "Inner",
      ]);
      await app.Asset.create({ name: "Road" });
      expect(await listed("asset")).toEqual(["ours Van", "ours Tyre", "Road"]);
    });

    it("refuse to delete a shared row that others use, without naming their rows", async () => {
      await ours.line.delete();
      const reviewed = await app.Product.create({ name: "Reviewed" });
      await app.Review.create({ name: "zebra only", product: reviewed, company: theirs.company });
      for (const [name, { id }] of [...Object.entries(shared), ["product", reviewed]]) {
        const [page, refusal] = [
          await client.get(`/${name}/confirmDelete/${id}`),
          await client.post(`/${name}/delete/${id}`),
        ];
        expect(
          [page.status, refusal.status, (await client.json("DELETE", `/api/${name}/${id}`)).status],
          name,
        ).toEqual([200, 409, 409]);
        expect(page.text + refusal.text).not.toContain("zebra");
      }
      expect(await app.Review.count()).toBe(3);
    });

    it("delete what only the writer's own rows use", async () => {
      const tag = await app.Tag.create({ name: "Ours", invoices: [ours.invoice] });
      for (const [name, { id }] of [
        ["tag", tag],
        ...["payment", "invoice", "vault", "period"].map((each) => [each, ours[each]]),
      ])
        expect((await client.json("DELETE", `/api/${name}/${id}`)).status, name).toBe(204);
      expect(names([...(await app.Remark.list()), ...(await app.Entry.list())])).toEqual([
        "zebra Entry",
        "zebra Remark",
        "zebra Remark",
      ]);
    });

    it("check unique values and assigned ids across tenants, unless told per tenant", async () => {
      const create = (name, values) =>
        client.json("POST", `/api/${name}`, { name: "New", ...values });
      expect(errorsOf(await create("customer", { email: "zebra@example.com" }))).toEqual([
        "email unique",
      ]);
      expect(errorsOf(await create("customer", { code: "ours" }))).toEqual(["code unique"]);
      expect((await create("customer", { code: "zebra" })).status).toBe(201);
      expect(errorsOf(await create("account", { id: theirs.account.id }))).toEqual(["id unique"]);
    });
  });

  disclosureSuite(app);
}
