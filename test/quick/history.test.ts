import { beforeAll, describe, expect, it } from "vitest";
import { unscoped } from "../../dist/runtime/index.js";
import { runAs } from "../../dist/runtime/security/index.js";
import { blankApp, Folder } from "../support/app.ts";
import { historySuite } from "../support/history-suite.ts";
import { PASSWORD, sessionOf, tenantApp } from "../support/tenant-app.ts";

describe("on SQLite", () => {
  historySuite(() => ({ create: () => `sqlite:${new Folder().path("history.db")}` }));
});

describe("with tenants", () => {
  let app;
  beforeAll(async () => {
    const folder = await tenantApp({
      Note: `company!: Company; title!: string; topic?: Topic; memo?: string; static scopedBy = "company";
        static auditable = true; static constraints = { memo: { display: false } };`,
      "Secret extends Note": "code?: string;",
      Topic: "name!: string; open = true; static scope = () => ({ open: true });",
      Bill: `company!: Company; items!: HasMany<Item>; fees!: HasMany<Fee>; static scopedBy = "company";
        static auditable = true; static constraints = { items: { widget: "inline" }, fees: { widget: "inline" } };`,
      Item: "bill!: BelongsTo<Bill>; count!: Int;",
      Fee: "bill!: BelongsTo<Bill>; cents!: Int;",
    });
    await folder.ok("generate-all Fee");
    app = await folder.load();
    await app.reset();
  });

  it("names who acted, and tells a reader only what they may see", async () => {
    const [ours, theirs] = [
      await app.Company.create({ name: "A" }),
      await app.Company.create({ name: "B" }),
    ];
    const user = (username, company, ...permissions) =>
      app.User.create({ username, password: PASSWORD, company, permissions });
    await user("ann", ours, "note:*");
    await user("bo", theirs, "note:*");
    await user("cy", ours, "note:show");
    const topic = await app.Topic.create({ name: "classified", open: false });
    const note = await runAs("ann", () =>
      unscoped(() =>
        app.Secret.create({
          company: ours,
          title: "Plan",
          topic,
          memo: "classified",
          code: "classified",
        }),
      ),
    );
    const path = `/api/note/${note.id}/history`;
    const ann = await sessionOf("ann");
    const [{ by, changes }] = (await (await ann(path)).json()).items;
    expect([by, Object.keys(changes)]).toEqual(["ann", ["company", "title"]]);
    const page = await (await ann(`/note/history/${note.id}`)).text();
    expect(page).toContain("Created by ann");
    expect(page).not.toContain("classified");
    expect((await (await sessionOf("bo"))(path)).status).toBe(404);
    expect((await (await sessionOf("cy"))(path)).status).toBe(403);
  });

  it("shows changes to rows that have no controller, but not to those of a closed one", async () => {
    const company = await app.Company.create({ name: "C" });
    await app.User.create({ username: "di", password: PASSWORD, company, permissions: ["bill:*"] });
    const [item, fee] = [app.Item.build({ count: 1 }), app.Fee.build({ cents: 1 })];
    const bill = await app.Bill.create({ company, items: [item], fees: [fee] });
    item.count = fee.cents = 2;
    await bill.save();
    const { items } = await (await (await sessionOf("di"))(`/api/bill/${bill.id}/history`)).json();
    expect(items[0].changes).toEqual({ [`items#${item.id}.count`]: { from: 1, to: 2 } });
  });
});

it("has no table without an auditable class, and refuses what it cannot read", async () => {
  const app = blankApp().classes({ Race: "name!: string; static auditable = false;" });
  expect((await app.ok("schema-export")).stdout).not.toContain("sangreal_history");
  app.classes({
    Race: `name!: string; static auditable = "yes"; static constraints = { name: { ignoreCase: true } };`,
  });
  const { stderr } = await app.run("describe");
  expect(stderr).toMatch(/Race.ts:\d.*auditable must be true or false/);
  app.edit("app/domain/Race.ts", '"yes"', "true");
  expect((await app.run("describe")).stderr).toMatch(
    /Race.ts:\d.*"ignoreCase" on name needs "unique"/,
  );
});

it("imports the audit logging plugin's declarations", async () => {
  const project = new Folder()
    .write("grails-app/domain/A.groovy", "class A { String name\n static auditable = true }")
    .write(
      "grails-app/domain/B.groovy",
      "class B { String name\n static auditable = [ignore: ['name']] }",
    )
    .write("grails-app/domain/C.groovy", "class C implements Auditable { String name }")
    .write("grails-app/domain/D.groovy", "class D { String name\n static auditable = false }");
  const app = blankApp();
  await app.ok(["import-grails", project.root]);
  const isAuditable = (name) =>
    app.read(`app/domain/${name}.ts`).includes("static auditable = true;");
  expect([..."ABCD"].filter(isAuditable)).toEqual([..."ABC"]);
  expect(app.read("app/domain/B.ts")).toContain("options of auditable are left out (ignore)");
});

it("a database that is left alone must already have the history's table", async () => {
  const app = blankApp().classes({ Race: "name!: string; static auditable = true;" });
  const { code, output } = await app.run("console", { env: { DB_CREATE: "none" } });
  expect([code, output]).toEqual([1, expect.stringContaining('create table "sangreal_history"')]);
});
