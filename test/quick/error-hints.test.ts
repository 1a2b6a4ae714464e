import { beforeAll, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";

let original;
beforeAll(async () => {
  original = await generatedApp({ Book: "title!: string;" });
});
const refusal = (text) => ({ code: 1, stderr: expect.stringContaining(text) });

it("renaming a class leaves files that generate-all points out", async () => {
  const app = original.copy().classes({ Novel: "title!: string;" });
  app.remove("app/domain/Book.ts");
  expect((await app.ok("generate-all app/domain/Novel.ts")).stderr).toContain(
    "sangreal destroy Book",
  );
});

it("a class that does not extend Domain is told so", async () => {
  const app = original.copy().classes({ "plain Shelf": "name!: string;" });
  expect(await app.run("generate-all Shelf")).toMatchObject(
    refusal("app/domain/Shelf.ts: Shelf does not extend Domain"),
  );
});

it("--check fails while conflict markers remain", async () => {
  const app = original
    .copy()
    .edit("app/views/book/index.tsx", /^/, "<<<<<<< yours\n=======\n>>>>>>> generated\n");
  expect(await app.run("generate-all Book --check")).toMatchObject(
    refusal("index.tsx: it still has conflict markers"),
  );
});

it("an older command does not upgrade an app", async () => {
  const app = original.copy().edit("package.json", /sangreal-[\d.]+/, "sangreal-10.0.0");
  expect(await app.run("upgrade --no-install")).toMatchObject(
    refusal("the app has Sangreal 10.0.0"),
  );
});

it("list-templates shows an override for one class", async () => {
  const app = original.copy();
  await app.ok("install-templates partials/input/default --class Book");
  expect((await app.ok("list-templates partials")).stdout).toMatch(
    /classes\/Book\/partials\/input\/default +local/,
  );
});

it("a rename is suggested within the class, by type, and for an embedded object as a whole", async () => {
  const parties = (home, person, vat) => ({
    "plain Address": "street!: string; city!: string;",
    Party: `${home}?: Embedded<Address>;`,
    "Company extends Party": `${vat}?: string;`,
    "Person extends Party": person,
  });
  const app = original.copy().classes(parties("home", "age?: Int; nick?: string;", "vat"));
  await app.ok("create-migration");
  const { stderr } = await app
    .classes(parties("office", "alias?: string; years?: Int;", "taxId"))
    .run("create-migration");
  expect([...new Set(stderr.match(/(?<=--rename )\S+/g))].sort()).toEqual([
    "Company.vat=taxId",
    "Party.home=office",
    "Person.age=years",
    "Person.nick=alias",
  ]);
});

it("an override whose name just misses is pointed out", async () => {
  const app = original.copy();
  for (const name of [
    "classes/book/partials/cell/default",
    "partials/input/String",
    "partials/input/field/title",
    "partials/input/Text",
  ])
    app.write(`templates/${name}.hbs`, "");
  expect((await app.ok("generate-all Book")).stderr.match(/Did you mean \S+/g)).toEqual([
    "Did you mean Book?",
    "Did you mean string.hbs?",
    "Did you mean fields/title.hbs?",
  ]);
});

it("a member that a dynamic scaffold has too is refused", async () => {
  const app = original.copy();
  await app.ok("create-controller Admin --scaffold Book");
  app.edit("app/controllers/AdminController.ts", "= Book;", "= Book;\n  private service = 3;");
  expect(await app.run("compile")).toMatchObject(
    refusal("AdminController.ts:6:3: the scaffold of AdminController has its own service"),
  );
});

it.each([
  ["static get constraints() { return {}; }", "constraints is read without being run"],
  ['constructor(public name = "") { super(); }', "a constructor's parameter cannot be stored"],
  ['accessor name = "";', "the accessor name cannot be stored"],
  [
    "name!: Maybe<string>; }\ntype Maybe<T> = T | null; {",
    "the generic alias Maybe is not followed",
  ],
])("%s is not passed over", async (body, message) => {
  expect(await original.copy().classes({ Book: body }).run("describe")).toMatchObject(
    refusal(message),
  );
});

it("add-property refuses the name of a getter", async () => {
  const app = original.copy().classes({ Book: "get pages() { return 1; }" });
  expect(await app.run("add-property Book pages:Int")).toMatchObject(
    refusal("Book already has pages"),
  );
});

it("a template without its suffix is pointed out", async () => {
  const app = original.copy().write("templates/scaffolding/notes.md", "{{className}}");
  expect((await app.ok("generate-all Book")).stderr).toContain(
    "templates/scaffolding/notes.md is not used",
  );
});

it("renaming a property would lose a view's column, and is refused", async () => {
  const app = await generatedApp({ Sale: "city!: string; static mapping = { view: true };" });
  const before = app.snapshot();
  const { code, output } = await app.run("rename-property Sale city town");
  expect([code, output]).toEqual([1, expect.stringContaining('{ column: "city" }')]);
  expect(app.snapshot()).toEqual(before);
});
