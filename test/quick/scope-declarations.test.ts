import { beforeAll, describe, expect, it } from "vitest";
import { schemaOf } from "../../dist/model/build-schema.js";
import { readModel } from "../../dist/readers/typescript/domain.js";
import { actAs, client } from "../../dist/runtime/testing/index.js";
import { blankApp, Folder } from "../support/app.ts";
import { tenantApp } from "../support/scoped-app.ts";

const SECURITY = { user: "User", tenant: "Company" };
const modelOf = (classes, security = SECURITY) => {
  const folder = new Folder().classes({
    Company: "name!: string;",
    User: "username!: string; company?: Company;",
    Tag: "name!: string;",
    ...classes,
  });
  return readModel(folder.root, undefined, security);
};

describe("reading scopes", () => {
  it("resolves paths, constants and inheritance, and indexes each step", () => {
    const model = modelOf({
      "abstract Owned": 'company!: Company; static scopedBy = "company" as const;',
      "Invoice extends Owned": "",
      Payment: 'invoice!: Invoice; static scopedBy = "invoice.company";',
      Note: 'owner!: User; static scopedBy = "owner"; static scope() { return true; }',
      "Memo extends Note": "scope!: string;",
    });
    const scopes = model.classes.map(({ name, scopedBy, hasScope, members }) => [
      name,
      scopedBy && `${scopedBy.path.join(".")} → ${scopedBy.to}`,
      members.find(({ isScope }) => isScope)?.name,
      hasScope,
    ]);
    expect(scopes).toEqual([
      ["Company", " → tenant", undefined, undefined],
      ["Invoice", "company → tenant", "company", undefined],
      ["Memo", "owner → user", "owner", true],
      ["Note", "owner → user", "owner", true],
      ["Owned", "company → tenant", "company", undefined],
      ["Payment", "invoice.company → tenant", undefined, undefined],
      ["Tag", undefined, undefined, undefined],
      ["User", "company → tenant", "company", undefined],
    ]);
    const indexed = schemaOf(model).flatMap(({ name, indexes }) =>
      indexes.map(({ columns }) => `${name}.${columns[0]}`),
    );
    expect(indexed).toEqual(
      expect.arrayContaining(["invoice.company_id", "payment.invoice_id", "note.owner_id"]),
    );
  });

  it("gives an imported table a new index, which a migration then creates", () => {
    const indexes = (line) => {
      const Bill = `company!: Company; static importedFrom = "bill"; ${line}`;
      return schemaOf(modelOf({ Bill })).find(({ name }) => name === "bill").indexes;
    };
    expect(indexes('static scopedBy = "company";')).toEqual([
      ...indexes(""),
      expect.objectContaining({ columns: ["company_id", "id"], unique: false }),
    ]);
  });

  const EXAMPLE = 'For example: static scopedBy = "company";';
  it.each([
    ['static scopedBy = "compny";', "not a property of Bill\n  Did you mean company?"],
    ['static scopedBy = "title";', `Bill.title, which is not a reference\n  ${EXAMPLE}`],
    ['static scopedBy = "tag";', `leads to Tag, and must lead to Company or User\n  ${EXAMPLE}`],
    ['static scopedBy = "tag.company";', "not a property of Tag"],
    ['static scopedBy = "";', EXAMPLE],
    ["static scopedBy = process.env.SCOPE;", `must be a constant string\n  ${EXAMPLE}`],
    ['static scopedBy = ["company"];', "must be a constant string"],
    ["static scopedBy: string;", "must be a constant string"],
    ['static get scopedBy() { return "company"; }', "cannot be a getter"],
    ['static accessor scopedBy = "company";', "static scopedBy"],
    ['static { this.scopedBy = "company"; }', "static scopedBy"],
    ['static scopeBy = "company";', "Did you mean scopedBy?"],
    ['static scoped_by = "company";', "Did you mean scopedBy?"],
    ['static ScopedBy = "company";', "Did you mean scopedBy?"],
    ['static scopedTo = "company";', "Did you mean scopedBy?"],
    ['scopedBy = "company";', 'Write: static scopedBy = "company";'],
    ['static scope = "company";', 'Write: static scopedBy = "company";'],
    ["static scope = { title: 'a' };", "must be a function"],
    ["static scopes = () => false;", "Did you mean scope?"],
    ["static scop = () => false;", "Did you mean scope?"],
    ["scope = () => false;", "scope must be static"],
    ["scope(subject) { return false; }", "scope must be static"],
  ])("refuses %s", (line, message) => {
    const read = () => modelOf({ Bill: `title!: string; company!: Company; tag!: Tag;\n${line}` });
    expect(read).toThrow(/^app\/domain\/Bill\.ts:7:1: [^\n]*\n[^\n]*$/);
    expect(read).toThrow(message);
  });

  it("leaves other statics and properties alone", () => {
    const body =
      'scope = "read"; static scopes = ["read"]; static score = () => 1; static SCOPE = "x";';
    expect(
      modelOf({ Grant: body }).classes.find(({ name }) => name === "Grant").hasScope,
    ).toBeUndefined();
  });

  it("refuses scopedBy without security", () => {
    expect(() => modelOf({ Note: 'owner!: User; static scopedBy = "owner";' }, null)).toThrow(
      /Note\.ts:5:\d+: scopedBy needs security.*\n.*security-quick-start/,
    );
  });

  it("refuses a user that has no tenant, or a tenant that is no class", () => {
    expect(() => modelOf({ User: "" })).toThrow("Add to User: company?: Company;");
    expect(() => modelOf({}, { user: "User", tenant: "Firm" })).toThrow("which Firm");
  });
});

describe("a class made with --scoped-by", () => {
  let app;
  beforeAll(async () => {
    app = await tenantApp();
    await app.ok("create-domain-class Invoice number:string company:Company --scoped-by company");
    await app.ok("create-domain-class Line text:string invoice:belongsTo:Invoice");
  }, 60_000);

  it("is described with its scope", async () => {
    const { stdout } = await app.ok("describe Invoice Line");
    expect(stdout).toMatch(/Scoped: by company, to the tenant[^]*Scoped: as its invoice is/);
    const { classes } = JSON.parse((await app.ok("describe Invoice --json")).stdout);
    expect(classes[0].scopedBy).toEqual({ path: "company", to: "tenant" });
  });

  it("is not written if the scope leads nowhere", async () => {
    const { stderr } = await app.run("create-domain-class Bill company:Company --scoped-by firm");
    expect(stderr).toContain('scopedBy names "firm"');
    expect(app.has("app/domain/Bill.ts")).toBe(false);
  });

  it("has a dynamic scaffold and an OpenAPI document that do not ask a member for it", async () => {
    const scaffolded = app.copy();
    await scaffolded.ok("create-controller Invoice --scaffold Invoice");
    const { Company, reset } = await scaffolded.load();
    await reset();
    const tenant = await Company.build({ name: "Acme" }).save();
    expect((await client.get("/invoice/create")).controls).toContain("company");
    expect((await client.get("/api/openapi.json")).body).toContain('"required":["number"]');
    actAs({ tenant, permissions: ["invoice:*"] });
    expect((await client.get("/invoice/create")).controls).not.toContain("company");
    const { json } = await client.json("POST", "/api/invoice", { number: "1" });
    expect(json.company).toEqual({ id: tenant.id });
    expect((await client.get(`/invoice/show/${json.id}`)).text).not.toContain("Company");
  });

  it("shows its scope only as an administrator's choice on the form", async () => {
    await app.ok("generate-views Invoice User");
    expect(app.read("app/views/invoice/index.tsx")).not.toContain("company");
    expect(app.read("app/views/invoice/show.tsx")).not.toContain("company");
    expect(app.read("app/views/invoice/form.tsx")).toMatch(
      /mayChooseScope\(invoice\) &&.*"company"/s,
    );
    expect(app.read("app/views/user/index.tsx")).toContain('name="company"');
  });
});

it("a static text named scope, which names no property, is the class's own", async () => {
  const app = blankApp().classes({ Grant: 'name!: string; static scope = "read:all";' });
  expect((await app.ok("describe")).output).not.toMatch(/scope/i);
});
