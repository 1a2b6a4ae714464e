import { beforeAll, describe, expect, it } from "vitest";
import { SchemaChange } from "../../dist/generators/migration/index.js";
import { schemaOf } from "../../dist/model/build-schema.js";
import { readModel } from "../../dist/readers/typescript/domain.js";
import { renameFiles } from "../../dist/workspace/migration-plan.js";
import { blankApp, Folder } from "../support/app.ts";

const modelOf = (classes) => readModel(new Folder().classes(classes).root);

/** The steps of `up`, as text. */
function plan(before, after, { renames = {}, fills = {}, allowsDataLoss = false } = {}) {
  const change = new SchemaChange(schemaOf(modelOf(before)), schemaOf(modelOf(after)), {
    renames: new Map(Object.entries(renames)),
    fills: new Map(Object.entries(fills)),
    allowsDataLoss,
  });
  change.checkDecisions();
  return change.steps().up.map(({ method, args }) => `${method} ${args.slice(0, 3).join(" ")}`);
}

describe("a plan", () => {
  const race = (body) => ({ Race: body, Rating: "" });

  it.each([
    ["rating?: Int;", "rating?: Rating;"],
    ["rating?: Rating;", "rating?: string;"],
  ])("takes %s for %s only when told to", (old, now) => {
    const steps = (decisions) => plan(race(old), race(now), decisions).join("\n");
    expect(steps).toThrow(/a value and a reference[^]*--rename Race.rating=rating/);
    expect(steps({ allowsDataLoss: true })).toMatch(/dropColumn[^]*addColumn/);
    expect(steps({ renames: { "Race.rating": "rating" } })).toContain("renameColumn");
  });

  it.each(['"open" | "X"', '("open" | "X")[]'])("notices a lost value of %s", (type) => {
    const [old, now] = ["closed", "done"].map((value) =>
      race(`state!: ${type.replace("X", value)};`),
    );
    expect(() => plan(old, now)).toThrow("--rename Race.state:closed=done");
    expect(() => plan(old, now, { renames: { "Race.state:clsed": "done" } })).toThrow(
      "Did you mean closed?",
    );
    expect(() => plan(old, now, { renames: { "Race.state:closed": "dne" } })).toThrow(
      "Did you mean done?",
    );
  });

  it("refuses one value for all rows of a unique column", () => {
    const unique = (code) => race(`${code} static constraints = { code: { unique: true } };`);
    const filled = (fill) =>
      plan(race(""), unique("code!: string;"), { fills: { "Race.code": fill } });
    expect(() => filled("x")).toThrow("Race.code is unique");
    expect(() => plan(race(""), unique('code = "x";'))).toThrow("Race.code is unique");
    expect(filled(null)).toHaveLength(2);
  });

  it("suggests no rename between unrelated things", () => {
    const item = (own, inner) => ({
      "plain Product": `name?: string; ${inner}`,
      Item: `product!: Embedded<Product>; ${own}`,
      Shop: "",
    });
    expect(() =>
      plan(item("address?: string;", ""), item("shop?: Shop;", "description?: string;")),
    ).toThrow(/Item.address is gone.*\n *To accept that/);
    expect(() => plan(item("address?: string;", ""), item("", "address?: string;"))).toThrow(
      "--rename Item.address=product.address",
    );
  });
});

describe("a history", () => {
  let base;
  const book = (body) => ({ Book: `title!: string; ${body}` });
  const SEARCHABLE = "static searchable = true;";
  const filesOf = (name) => [`migrations/${name}.ts`, `migrations/snapshots/${name}.json`];
  const fails = async (app, line, message) =>
    expect(await app.run(line)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });

  /** A copy of the base, with the migrations of each branch as a git merge leaves them. */
  async function merged(...branches) {
    const app = base.copy();
    for (const steps of branches) {
      const branch = base.copy();
      for (const [body, line] of steps)
        await branch.classes(book(body)).ok(`create-migration ${line}`);
      for (const [file, text] of Object.entries(branch.snapshot()))
        if (file.startsWith("migrations/")) app.write(file, text);
    }
    return app;
  }

  let twoLines;
  beforeAll(async () => {
    base = blankApp().classes(book(""));
    await base.ok("create-migration");
    twoLines = await merged(
      [["isbn?: string;", "isbn"]],
      [
        ["shelf?: Int;", "shelf"],
        ["shelf?: Int; room?: Int;", "room"],
      ],
    );
    twoLines.classes(book("isbn?: string; shelf?: Int; room?: Int;"));
  });

  it("in two lines can be looked at, but neither checked nor packaged", async () => {
    await fails(twoLines, "create-migration --check", /0002_isbn and 0003_room[^]*--merge/);
    await fails(twoLines, "package", /--merge/);
    expect((await twoLines.ok("migrate --status")).stdout).toMatch(/0002_isbn[^]*0002_shelf/);
  });

  it("is joined from snapshots that do not say what they follow", async () => {
    const app = twoLines.copy();
    for (const name of ["0001_initial", "0002_isbn", "0002_shelf", "0003_room"])
      app.edit(filesOf(name)[1], /"follows": \[[^\]]*\],/, "");
    await app.ok("create-migration --merge");
    expect(app.read("migrations/0004_merge.ts")).not.toContain("await");
    await app.ok("create-migration --check");
  });

  it("that cannot run is refused", async () => {
    const app = twoLines.copy();
    app.remove("migrations/0002_shelf.ts");
    await fails(app, "create-migration --check", /no migration makes book.shelf/);
    app.write("migrations/0002_shelf.ts", app.read("migrations/0002_isbn.ts"));
    app.remove(filesOf("0002_shelf")[1]);
    await fails(
      app,
      "package",
      /0002_shelf.ts:\d+: addColumn cannot run: the column book.isbn exists/,
    );
  });

  it("with a clash names it, and is joined once one side is taken out", async () => {
    const app = await merged([["isbn?: string;", "text"]], [["isbn?: Int;", "number"]]);
    const before = app.classes(book("isbn?: string;")).snapshot();
    await fails(
      app,
      "create-migration --merge",
      /0002_text.ts: it clashes with 0002_number: both add the column book.isbn/,
    );
    expect(app.snapshot()).toEqual(before);
    app.remove("migrations/0002_number.ts");
    await app.ok("create-migration --merge --check");
  });

  it.each([
    ["renames", "name!: string;", "a --rename Book.title=name"],
    ["retypes", "title!: LocalDate;", "z"],
  ])("is not joined if one line %s what the other makes searchable", async (_, body, line) => {
    const app = await merged([[SEARCHABLE, "search"]]);
    const other = base.copy().classes({ Book: body });
    await other.ok(`create-migration ${line}`);
    for (const file of filesOf(`0002_${line[0]}`)) app.write(file, other.read(file));
    app.classes({ Book: body + SEARCHABLE });
    await fails(app, "create-migration --merge", /book.title, which the other makes searchable/);
  });

  it("keeps a full-text index that both lines made until both are undone", async () => {
    const app = await merged([[SEARCHABLE, "ours"]], [[SEARCHABLE, "theirs"]]);
    await app.classes(book(SEARCHABLE)).ok("create-migration --merge");
    expect(app.read("migrations/0003_merge.ts")).toMatch(/addToSearch[^]*removeFromSearch/);
  });

  it("gives a known rename its files, with migrations or without", () => {
    const paths = ({ root }, old = book("")) =>
      renameFiles(
        root,
        modelOf(old),
        modelOf({ Book: "name!: string;" }),
        new Map([["Book.title", "name"]]),
      ).map(({ path }) => path);
    const record = ".sangreal/renames/0001_rename_book_title_name.json";
    expect(paths(base)).toEqual([...filesOf("0002_rename_book_title_name"), record]);
    expect(paths(new Folder())).toEqual([record]);
    expect(() => paths(base, book("isbn?: string;"))).toThrow("ahead of the migrations");
  });
});
