import { beforeAll, describe, expect, it } from "vitest";
import { exampleApp, generatedApp } from "../support/app.ts";
import { tenantApp } from "../support/scoped-app.ts";

const failures = async (app, args) =>
  (await app.run(`test-app ${args}`)).stderr.match(/(?<=FAIL .* > .* > ).*/g);

describe.each(["racetrack", "library"])("the %s example", (name) => {
  it("passes its checks and its tests", async () => {
    const app = await exampleApp(name);
    await app.check();
    expect((await app.ok("test-app")).stdout).toMatch(/Tests +\d{3} passed/);
  });
});

describe("generated tests fail", () => {
  let original;
  beforeAll(async () => {
    original = await exampleApp("racetrack");
  });

  it("for each constraint that is broken", async () => {
    const app = original
      .copy()
      .edit("app/domain/Race.ts", "maxSize: 50, unique: true", "maxSize: 51")
      .edit("app/domain/Race.ts", "min: 0, scale: 1", "min: 0.1")
      .edit("app/domain/Race.ts", "[0, 200]", "[0, 201]")
      .edit("app/domain/Race.ts", "city!", "city?")
      .edit("app/domain/Runner.ts", "email: true, ", "")
      .edit("app/domain/Runner.ts", /dateOfBirth: \{.*/, "")
      .edit("app/domain/Runner.ts", "/\\d{5}/", "/.*/");
    expect((await failures(app, "--unit")).sort()).toEqual([
      "city cannot be blank",
      "city is required",
      "cost is from 0.00 to 200.00",
      "dateOfBirth is checked by its validator",
      "distance is at least 0.0",
      "distance is rounded to 1 decimal place",
      "email must be an e-mail address",
      "name has at most 50 characters",
      "name is unique",
      "zipCode must match its pattern",
    ]);
  });

  const controller = "app/controllers/RaceController.ts";
  it.each([
    [
      controller,
      "this.service.list(this.listQuery(Race, { capped: true }))",
      "this.service.list({})",
      "index shows one page at a time",
    ],
    [
      controller,
      "await this.bind(await this.find())",
      "await this.find()",
      "update stores the form and shows the record",
    ],
    [
      controller,
      'this.flash("default.created.message", race);',
      "",
      "save stores the form and shows the new record",
    ],
    [controller, ', delete: "POST"', "", "confirmDelete asks before anything is deleted"],
    ["app/services/RaceService.ts", "race.delete()", "Promise.resolve()", "deletes a record"],
    ["app/services/RaceService.ts", "race.save()", "Promise.resolve(race)", "creates a record"],
    ["app/views/race/form.tsx", /.*name="city".*/, "", "create offers the form"],
  ])("when %s loses %s", async (file, from, to, title) => {
    expect(await failures(original.copy().edit(file, from, to), "Race --integration")).toContain(
      title,
    );
  });

  it("with the fixture's line, when a validator rejects every candidate", async () => {
    const app = await generatedApp({
      Vault:
        'name!: string; code!: string; static constraints = { code: { validator: (code: string) => code === "sesame" } };',
    });
    const { code, stderr } = await app.run("test-app Vault --unit");
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining("test/fixtures/Vault.ts:6: Vault.code rejects every value"),
    ]);
    await app.edit("test/fixtures/Vault.ts", /firstValid\([^)]*\)/, '"sesame"').ok("test-app");
  });
});

describe("the generated tests of scoped classes", () => {
  let app;
  beforeAll(async () => {
    app = await tenantApp({
      Customer: 'name!: string; company!: Company; static scopedBy = "company";',
      Invoice: `number!: string; company!: Company; customer!: Customer; approver?: User; lines!: HasMany<Line>;
        static scopedBy = "company"; static constraints = { number: { unique: "company" } };`,
      "CreditNote extends Invoice": "reason!: string;",
      Line: "text!: string; invoice!: BelongsTo<Invoice>;",
      Payment: 'amount!: Int; invoice!: Invoice; static scopedBy = "invoice.company";',
      Note: 'text!: string; owner!: User; static scopedBy = "owner";',
      Visit: 'place!: string; seller!: User; static scopedBy = "seller.company";',
      Folder:
        'name!: string; company?: Company; parent?: BelongsTo<Folder>; static scopedBy = "company";',
      Post: "title!: string; published = false; static scope = () => ({ published: true });",
      Comment: "text!: string; post?: BelongsTo<Post>;",
      Offer:
        'open = false; company!: Company; static scopedBy = "company"; static scope = () => ({ open: true });',
      Review: "stars!: Int; customer?: Customer;",
    });
    await app.ok(
      "generate-all Customer Invoice CreditNote Line Payment Note Visit Folder Post Comment Offer Review",
    );
  }, 120_000);

  it("pass untouched", async () => {
    await app.check();
    await app.ok("test-app");
  });

  it("fail when the scope is removed", async () => {
    const open = app.copy();
    for (const name of ["Invoice", "Note", "Visit"])
      open.edit(`app/domain/${name}.ts`, /static scopedBy = "[\w.]+";/, "");
    open.edit("app/domain/Payment.ts", /static scopedBy.*/, "");
    open.edit("app/domain/Post.ts", /static scope.*/, "");
    const { stderr } = await open.run(
      "test-app Customer Invoice CreditNote Line Payment Visit Note Post Comment --integration",
    );
    const failed = stderr.match(/(?<=FAIL .* > )\w+ scope > .*/g);
    const outsiders = {
      Invoice: "another tenant",
      CreditNote: "another tenant",
      Line: "another tenant",
      Payment: "another tenant",
      Visit: "another tenant",
      Note: "another user",
      Post: "someone whom the scope refuses",
      Comment: "someone whom the scope refuses",
    };
    for (const [name, outsider] of Object.entries(outsiders))
      for (const deed of ["list", "show", "change", "delete"])
        expect(failed).toContain(`${name} scope > ${outsider} cannot ${deed} it`);
    expect(failed).toContain("Line scope > another tenant cannot refer to a record as invoice");
    expect(failed.filter((title) => title.startsWith("Customer"))).toEqual([]);
  });

  it("pass for a static scope in an app without security", async () => {
    const open = await generatedApp({
      Post: "title!: string; published = false; static scope = () => ({ title: 'None' });",
      Comment: "text!: string; post!: BelongsTo<Post>;",
    });
    await open.check();
    await open.ok("test-app");
  });

  it("fail when a service goes round a static scope", async () => {
    const leaking = app
      .copy()
      .edit("app/services/PostService.ts", /^/, 'import { unscoped } from "sangreal";\n')
      .edit("app/services/PostService.ts", /Post\.get\(.*\)/, "unscoped(() => $&)");
    expect(await failures(leaking, "Post --integration")).toContain(
      "someone whom the scope refuses cannot show it",
    );
  });
});

describe("awkward names and shapes", () => {
  const NAMES =
    `Order User Class Package Error Map Request Response Form Page Comment Owner Default Action Record Promise Object
    String Table Column Layout Controller Id A B2 SKU URLMapping Sheep Series Post Posts Café 商品 Define It Url Title Client
    Index Group Service Function Symbol Partial Array Math Test Fixture Children Fragment`.split(
      /\s+/,
    );

  it("give an app that type-checks and passes its tests", async () => {
    const app = await generatedApp({
      ...Object.fromEntries(
        NAMES.map((name, index) => [name, `name!: string; previous?: ${NAMES.at(index - 1)};`]),
      ),
      Marker: "",
      Stamp: "dateCreated!: Date; lastUpdated!: Date;",
      Rule: [
        "interval",
        "group",
        "key",
        "order",
        "select",
        "table",
        "type",
        "class",
        "errors",
        "default",
        "max",
        "offset",
        "sort",
        "q",
        "lang",
        "or",
        "length",
        "children",
        "record",
        "größe",
        "名前",
        "$cost",
        "targetURL",
        "first",
        "format",
        "action",
        "method",
        "submit",
      ]
        .map((name) => `${name}!: string;`)
        .join("\n"),
      "StrictRule extends Rule": "index!: Int;",
      Country:
        "code!: string; static constraints = { code: { maxSize: 2, matches: /[A-Z]+/, unique: true } };",
      Account: "iban!: string; static constraints = { iban: { unique: true } };",
      Transfer: "from!: Account; to!: Account;",
      Person: "father?: Person; mother?: Person;",
      Memo: "text!: string; locked = false; beforeDelete() { return !this.locked; } beforeUpdate() { return !this.locked; }",
      Pal: "friends!: HasMany<Pal>;",
      Quote: `kind!: "it's" | 'say "hi"' | "</script>" | "\${x}" | "{{y}}" | "a\\\\b" | "*/";`,
    });
    await app.check();
    await app.ok("test-app");
  });

  it.each(["Api", "Health"])("refuses pages for %s, with the reason", async (name) => {
    await expect(generatedApp({ [name]: "" })).rejects.toThrow(
      `the application itself answers /${name.toLowerCase()}`,
    );
  });
});
