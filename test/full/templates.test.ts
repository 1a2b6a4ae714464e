import { beforeAll, describe, expect, it } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";
import { blankApp, Folder, generatedApp } from "../support/app.ts";

const CLASSES = {
  Race: "name!: string; day!: LocalDate; notes?: Text;",
  Club: "name!: string; day!: LocalDate; notes?: Text;",
};
const BARE = ["--no-install", "--no-git"];

let original;
beforeAll(async () => {
  original = await generatedApp(CLASSES);
});

describe("overriding", () => {
  it("installs all templates, a group or one; untouched copies change nothing", async () => {
    const app = original.copy();
    expect((await app.ok("install-templates form.tsx")).stdout.match(/create .*/g)).toEqual([
      "create  templates/scaffolding/views/form.tsx.hbs",
    ]);
    expect(
      (await app.ok("install-templates scaffolding/views")).stdout.match(/create /g),
    ).toHaveLength(7);
    await app.ok("install-templates");
    expect((await app.ok("list-templates")).stdout).not.toMatch(/^\S+ +built-in/m);
    await app.ok("generate-all * --check");
    await app.ok("upgrade --check");
    expect((await app.run("install-templates scafolding")).stderr).toContain(
      "Did you mean scaffolding?",
    );
  });

  it("takes a whole file or a partial, for all classes or one", async () => {
    const app = original.copy();
    await app.ok("install-templates scaffolding/Service --class Club");
    app
      .edit(
        "templates/classes/Club/scaffolding/Service.ts.hbs",
        "export class",
        "// Ours\nexport class",
      )
      .write(
        "templates/partials/cell/LocalDate.hbs",
        '<Column of={ {{typeName}} } name="{{name}}" class="day" />\n',
      )
      .write(
        "templates/classes/Race/partials/input/Text.hbs",
        '<TextAreaField record={ {{variable}} } name="{{name}}" rows={20} />\n',
      );
    await app.ok("generate-all *");
    const having = (text) =>
      Object.entries(app.snapshot()).flatMap(([file, content]) =>
        file.startsWith("app/") && content.includes(text) ? file : [],
      );
    expect(having("// Ours")).toEqual(["app/services/ClubService.ts"]);
    expect(having('class="day"')).toEqual(["app/views/club/index.tsx", "app/views/race/index.tsx"]);
    expect(having("rows={20}")).toEqual(["app/views/race/form.tsx"]);
    await app.check();
  });

  it("renders a new template for each class, with the app's helpers, and removes its files with it", async () => {
    const app = original
      .copy()
      .write("templates/helpers.js", "export const shout = (text) => text.toUpperCase();")
      .write(
        "templates/scaffolding/names.ts.hbs",
        "export const names = [{{#each fields as |field|}}{{literal (shout field.name)}},{{/each}}]",
      )
      .write(
        "templates/scaffolding/page.md.hbs",
        "{{!-- to: docs/{{hyphenatedName className}}.md --}}\n# {{label}}\n",
      );
    await app.ok("generate-all *");
    expect(app.read("app/generated/race/names.ts")).toBe(
      'export const names = ["NAME", "DAY", "NOTES"];\n',
    );
    expect(app.read("docs/club.md")).toBe("# Club\n");
    app.remove("templates");
    await app.ok("generate-all *");
    expect(app.snapshot()).toEqual(original.snapshot());
  });

  it("prints what templates see", async () => {
    const { variables, helpers } = JSON.parse(
      (await original.ok("describe Race --template-data")).stdout,
    );
    expect(variables).toMatchObject({
      className: "Race",
      variable: "race",
      inputs: [{ name: "name", component: "InputField" }, {}, {}],
    });
    expect(helpers).toContain("literal");
  });

  it.each([
    [
      "// fine\nconst a = {{clasName}};",
      ':2:13: unknown variable "clasName"\n  Did you mean className?',
    ],
    ["\n\n{{#each fields}}{{#if optionl}}x{{/if}}{{/each}}", ':3:23: unknown variable "optionl"'],
    ["{{#each fields as |field|}}\n{{field.nme}}{{/each}}", ':2:3: unknown variable "nme"'],
    [
      "{{#if hasUploads}}\n{{litral className}}{{/if}}",
      ':2:1: unknown helper "litral"\n  Did you mean literal?',
    ],
    ["\n{{> inptu}}", ':2:1: unknown partial "inptu"'],
    ["{{#if label}}\n{{/each}}", ":1: syntax error: if doesn't match each"],
    [
      "{{#each fields}}\n// {{name}}\n{{/each}}\nconst = {{className}};\n// end\n",
      ":4: its output for app/generated/race/x.ts does not parse",
    ],
    ["{{capitalize fields}}", ':1:1: the helper "capitalize" failed'],
    ["{{!-- to: ../{{className}}.ts --}}\nexport {};", ':1: refusing to write to "../Race.ts"'],
    ["{{!-- to: /tmp/{{className}}.ts --}}\nexport {};", ":1: refusing to write"],
    ["{{!-- to: .git/hooks/{{className}} --}}\nx", ":1: refusing to write"],
  ])("names the line of mistake %#, and writes nothing", async (template, message) => {
    const app = original
      .copy()
      .classes({ Race: "name!: string; open = true;" })
      .write("templates/scaffolding/x.ts.hbs", template);
    const before = app.snapshot();
    expect(await app.run("generate-all Race")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`templates/scaffolding/x.ts.hbs${message}`),
    });
    expect(app.snapshot()).toEqual(before);
  });

  it("names the partial whose output does not parse", async () => {
    const app = original
      .copy()
      .write("templates/partials/cell/LocalDate.hbs", "{{!-- a day --}}\n<Column of={ = } />\n");
    expect((await app.run("generate-all Race")).stderr).toContain(
      "templates/partials/cell/LocalDate.hbs:2: its output",
    );
  });
});

describe("a team's templates", () => {
  const team = () =>
    new Folder()
      .write("package.json", '{ "name": "house-style", "version": "1.0.0" }')
      .write("templates/app/NOTICE.md.hbs", "# {{title}}\n\nOne.\n\nTwo.\n")
      .write("templates/scaffolding/note.txt.hbs", "first\n{{className}}\nlast\n");

  it("are remembered without their source, and renewed by upgrade", async () => {
    const [source, parent] = [team(), new Folder()];
    await parent.ok(["create-app", "shop", "--templates", source.root, ...BARE]);
    const app = parent.inner("shop").classes({ Race: "" }).edit("NOTICE.md", "One.", "Mine.");
    await app.ok("install-templates note.txt");
    app.edit("templates/scaffolding/note.txt.hbs", "first", "mine");
    expect((await app.ok("list-templates note.txt")).stdout).toContain("overrides team");

    source
      .edit("templates/app/NOTICE.md.hbs", "Two.", "Theirs.")
      .edit("templates/scaffolding/note.txt.hbs", "last", "theirs");
    await app.ok("upgrade --no-install");
    expect(app.read("NOTICE.md")).toBe("# Shop\n\nMine.\n\nTheirs.\n");
    expect((await app.ok("list-templates")).stdout).toMatch(/note\.txt +local +behind/);

    source.remove(".");
    await app.ok("install-templates note.txt");
    await app.ok("generate-all Race");
    expect(app.read("app/generated/race/note.txt")).toBe("mine\nRace\ntheirs\n");
    expect((await app.ok("upgrade --no-install")).stderr).toContain(
      "keeping the copy in vendor/templates",
    );
  });

  it("bring their other files along, byte for byte", async () => {
    const logo = Buffer.from([0x89, 0x50, 0, 0xff, 13, 10]);
    const source = team()
      .write("templates/app/public/logo.png", logo)
      .write("templates/app/public/styles.css", "");
    const parent = new Folder();
    const { stderr } = await parent.ok(["create-app", "shop", "--templates", source.root, ...BARE]);
    expect(parent.inner("shop").snapshot()["public/logo.png"]).toBe(logo.toString("latin1"));
    expect(stderr).toContain("app/public/styles.css is not used: a template's name ends in .hbs");
  });

  it("can come from a package", async () => {
    const parent = new Folder();
    await parent.ok(["create-app", "shop", "--templates", `file:${team().root}`, ...BARE]);
    expect(parent.has("shop/NOTICE.md")).toBe(true);
  });
});

describe("dynamic scaffolding", () => {
  it("serves a class from the templates; the person's actions and views win one by one", async () => {
    const app = blankApp().classes(CLASSES).write("templates/partials/input/fields/notes.hbs", "");
    await app.ok("create-controller Admin --scaffold Race");
    expect(app.read("app/controllers/AdminController.ts")).toContain(
      "Controller {\n  static scaffold = Race;\n}\n",
    );
    await app.check();
    await app.ok("test-app");

    app.edit(
      "app/controllers/AdminController.ts",
      "= Race;",
      '= Race;\nexport() { return this.json("mine"); }',
    );
    app.write("app/views/admin/show.tsx", "export default ({ race }) => <p>My {race.name}</p>;");
    await (await app.load()).reset();
    expect((await client.get("/admin/create")).controls).toEqual(["q", "name", "day"]);
    const saved = await client.post("/admin/save", { name: "Trot", day: "2030-01-01" });
    expect(saved.location).toBe("/admin/show/1");
    expect((await client.follow(saved)).body).toBe("<p>My Trot</p>");
    expect((await client.get("/admin")).links).toContain("/admin/show/1");
    expect((await client.get("/admin/export")).json).toBe("mine");
    expect((await client.get("/api/admin")).json.total).toBe(1);
    for (const path of ["/race", "/admin/find/1", "/admin/constructor", "/admin/render"])
      expect((await client.get(path)).status).toBe(404);
    expect((await client.get("/admin/delete/1")).status).toBe(405);
  });

  it("keeps the allowed methods of a parent", async () => {
    const app = blankApp().classes(CLASSES);
    await app.ok("create-controller Admin --scaffold Race");
    app.edit(
      "app/controllers/AdminController.ts",
      /export class.*/,
      `abstract class Base extends Controller { static allowedMethods = { zap: "POST" }; }
      export class AdminController extends Base { zap() { return this.noContent(); }`,
    );
    await (await app.load()).reset();
    for (const path of ["/admin/zap", "/admin/delete/1"])
      expect((await client.get(path)).status).toBe(405);
  });
});

describe("an app's own generator", () => {
  it("has help, dry run, merge and destroy", async () => {
    const app = original.copy();
    await app.ok("create-generator data-dictionary");
    await app.check();
    await app.ok("test-app --unit");
    const before = app.snapshot();
    expect((await app.ok("--help")).stdout).toMatch(/data-dictionary +write a page/);
    expect((await app.ok("data-dictionary Race --dry-run")).stdout).toContain("+# Race");
    expect(app.snapshot()).toEqual(before);

    await app.ok("data-dictionary");
    app
      .edit("docs/data-dictionary/Race.md", "# Race", "# Our races")
      .classes({ Race: `${CLASSES.Race} open = true;` });
    await app.ok("data-dictionary Race");
    expect(app.read("docs/data-dictionary/Race.md")).toMatch(/# Our races[^]*\| open /);
    await app.ok("destroy data-dictionary --force");
    expect([
      app.has("docs"),
      app.has("generators/data-dictionary.ts"),
      app.has("app/views/race"),
    ]).toEqual([false, true, true]);
  });

  it.each([
    ['[{ path: "../out.txt", template: "partials/property" }]', "refusing to write"],
    ["{ throw new Error('no plan'); }", "generators/bad.ts:1:"],
    ["42", "must give a list"],
  ])("is refused for the plan %s", async (plan, message) => {
    const app = original
      .copy()
      .write("generators/bad.ts", `export default { plan: () => ${plan} };`);
    expect(await app.run("bad")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
  });
});

it("warns of each name that just misses a template, and of no other", async () => {
  const missed = {
    "scafolding/views/form.tsx": "scaffolding/views/form.tsx",
    "scaffolding/view/show.tsx": "scaffolding/views/show.tsx",
    "scaffolding/views/form": "scaffolding/views/form.tsx",
    "scaffolding/views/index.ts": "scaffolding/views/index.tsx",
    "scaffolding/Controler.ts": "scaffolding/Controller.ts",
    "partials/inputs/Text": "partials/input/Text",
    "views/edit.tsx": "scaffolding/views/edit.tsx",
    "clases/Race/partials/cell/default": "classes/Race/partials/cell/default",
    "classes/Race/scaffolding/views/show": "classes/Race/scaffolding/views/show.tsx",
  };
  const own = ["scaffolding/views/list.tsx", "scaffolding/views/show.css", "partials/cell/Text"];
  const app = original.copy();
  for (const name of [...Object.keys(missed), ...own]) app.write(`templates/${name}.hbs`, "");
  app.write("templates/partials/comments.hbs", "");
  app.write("templates/scaffolding/notes.md.hbs", "{{> comments}}");
  const { stderr } = await app.ok("generate-all *");
  const warned = stderr.matchAll(/templates\/(\S+)\.hbs overrides .* templates\/(\S+)\.hbs\?/g);
  expect(Object.fromEntries([...warned].map(([, name, meant]) => [name, meant]))).toEqual(missed);
});
