import { describe, expect, it } from "vitest";
import { CATALOG } from "../../dist/cli/catalog/index.js";
import { createProgram } from "../../dist/cli/program.js";
import { blankApp, Folder } from "../support/app.ts";
import { execute, succeeding } from "../support/processes.ts";

const BARE = "--no-install --no-git";

describe("usage", () => {
  it.each(
    Object.values(CATALOG)
      .flat()
      .map(({ name }) => name),
  )("%s has help with an example", (name) => {
    let help = "";
    const { commands } = createProgram(CATALOG, async () => {});
    const command = commands.find((each) => each.name() === name);
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toMatch(new RegExp(`Examples?:\n  sangreal .*${name}`));
  });

  it("prints a command's help outside an app", async () => {
    expect((await new Folder().ok("generate-all --help")).stdout).toContain("Examples:\n");
  });

  it.each([
    ["generat-all Race", "Did you mean generate-all?"],
    ["server", "Use run-app."],
    ["g scaffold Post title:string", "Use create-domain-class, and then generate-all."],
    ["create-app x --profil web", "Did you mean --profile?"],
    ["create-app x --profile soap", "Allowed choices are web, rest-api"],
    ["create-app", "missing the name of the app"],
    ["create-domain-class", "For example: sangreal create-domain-class"],
    ["create-domain-class Race name:strng", "Did you mean string?"],
    ["create-domain-class Race name:Strng", "Did you mean string?"],
    ["create-domain-class Race owner:Person", '"Person"\n  If Person is to be a class'],
    [
      "create-domain-class Post author:references",
      "Write author:Author, or author:belongsTo:Author",
    ],
    ["create-domain-class Race save:string", 'every record already has "save"'],
    ["create-domain-class ../Race", "cannot be the name of a class"],
    ["create-domain-class Text body:Text", "would hide the type Text"],
    ["create-domain-class Aux", "Windows allows no file or folder named Aux"],
    ["create-domain-class com1.Race", "Windows allows no file or folder named com1"],
    ["create-app nul", "Windows allows no folder named nul"],
    ["run-app --port eighty", "is not a port"],
  ])("%s exits 2 and writes nothing", async (line, message) => {
    const app = blankApp();
    const before = app.snapshot();
    const { code, stderr } = await app.run(line);
    expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(app.snapshot()).toEqual(before);
  });

  it("says so outside an app", async () => {
    expect(await new Folder().run("generate-all Race")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("not inside a Sangreal app"),
    });
  });

  it("suggests a class, and shows a trace only with --verbose", async () => {
    const app = blankApp().classes({ Race: "" });
    expect((await app.run("generate-all Rcae")).stderr).toBe(
      "error: there is no domain class Rcae\n  Did you mean Race?\n",
    );
    expect((await app.run("generate-all Rcae --verbose")).stderr).toMatch(/^\s+at /m);
  });
});

describe("create-app", () => {
  it("gives the same files every time, whatever Prettier settings lie above it", async () => {
    const [first, second] = [new Folder(), new Folder().write(".prettierrc", '{ "semi": false }')];
    for (const folder of [first, second]) await folder.ok(`create-app shop ${BARE}`);
    expect(second.inner("shop").snapshot()).toEqual(first.inner("shop").snapshot());
    expect(JSON.parse(first.read("shop/package.json")).dependencies.sangreal).toMatch(
      /^file:vendor\/sangreal-.*\.tgz$/,
    );
  });

  it("starts a repository, and prints one aligned line for each file", async () => {
    const folder = new Folder();
    const { stdout } = await folder.ok("create-app shop --no-install");
    expect(folder.has("shop/.git/HEAD")).toBe(true);
    expect(stdout).toContain("\n    create  config/application.ts\n");
    expect(stdout).toContain("Next:\n  cd shop\n  npm install\n");
  });

  it("refuses a folder that is not empty", async () => {
    const folder = new Folder().write("shop/notes.txt", "mine");
    expect(await folder.run(`create-app shop ${BARE}`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("shop is not empty"),
    });
    expect(folder.snapshot()).toEqual({ "shop/notes.txt": "mine" });
  });

  it("warns inside another app, and only there", async () => {
    expect((await blankApp().ok(`create-app shop ${BARE}`)).stderr).toContain(
      "shop will lie inside the app",
    );
    expect((await new Folder().ok(`create-app shop ${BARE}`)).stderr).toBe("");
  });

  it("uses the current folder with --inplace, and none with --dry-run", async () => {
    const folder = new Folder();
    expect((await folder.ok(`create-app shop --dry-run`)).stdout).toContain("+++ b/package.json");
    expect(folder.has("shop")).toBe(false);
    await folder.ok(`create-app --inplace ${BARE}`);
    expect(folder.has("package.json")).toBe(true);
  });
});

describe("create-domain-class", () => {
  it("writes every kind of field, from any folder of the app", async () => {
    const app = blankApp();
    await app.ok("create-domain-class com.acme.Race name");
    await app
      .inner("config")
      .ok([
        "create-domain-class",
        "book-item",
        "paid:boolean=true",
        "note:Text?",
        'size:enum:S,"M"',
        "race:belongsTo:Race",
        "parent:BookItem?",
      ]);
    expect(app.read("app/domain/BookItem.ts"))
      .toBe(`import { Domain, type BelongsTo, type Text } from "sangreal";
import type { Race } from "./com/acme/Race.js";

export class BookItem extends Domain {
  paid: boolean = true;
  note?: Text;
  size!: "S" | '"M"';
  race!: BelongsTo<Race>;
  parent?: BookItem;
}
`);
    await app.ok("generate-all com.acme.* book-item");
    await app.check();
    await app.ok("test-app");
  });

  it("keeps names unique, and replaces a class only with --force", async () => {
    const app = blankApp();
    await app.ok("create-domain-class shortlink url");
    const written = app.read("app/domain/Shortlink.ts");
    expect((await app.run("create-domain-class other.Shortlink")).stderr).toContain(
      "app/domain/Shortlink.ts already has",
    );
    expect((await app.run("create-domain-class Shortlink title")).code).toBe(1);
    expect(app.read("app/domain/Shortlink.ts")).toBe(written);
    const { stdout } = await app.ok("create-domain-class Shortlink title --force");
    expect(app.read(`${/\.sangreal\/backup\/\S+/.exec(stdout)}/app/domain/Shortlink.ts`)).toBe(
      written,
    );
  });
});

describe("generating", () => {
  it("gives the same files part by part as all at once, and for an unquoted *", async () => {
    const whole = blankApp().classes({ Race: "name!: string;", Runner: "race!: Race;" });
    const [parts, expanded] = [whole.copy(), whole.copy()];
    await whole.ok("generate-all *");
    expect((await parts.ok("generate-controller Race Runner")).stdout).toContain(
      "sangreal generate-views Race",
    );
    for (const part of ["service", "views", "tests"])
      await parts.ok(`generate-${part} Runner Race`);
    const listing = new Set(Object.keys(expanded.snapshot()).map((file) => file.split("/")[0]));
    await expanded.ok(["generate-all", ...[...listing].filter((name) => name[0] !== ".")]);
    expect(parts.snapshot()).toEqual(whole.snapshot());
    expect(expanded.snapshot()).toEqual(whole.snapshot());
  });

  it("formats with the app's Prettier settings", async () => {
    const app = blankApp().classes({ Race: "name!: string;" });
    app.write(
      ".prettierrc.json",
      '{ "semi": false, "singleQuote": true, "useTabs": true, "endOfLine": "crlf" }',
    );
    await app.ok("generate-all Race");
    expect(app.read("app/controllers/RaceController.ts")).toContain("from 'sangreal/web'\r\n");
    await app.tool("prettier", "--check", "app/controllers", "app/views/race", "test/unit");
  });
});

describe("beside git and on Windows", () => {
  const git = ({ root }, line) => succeeding(execute("git", line.split(" "), { cwd: root }));

  it("create-app starts a repository only where none would hold the app", async () => {
    const outer = new Folder().write(".gitignore", "/ignored\n");
    await git(outer, "init");
    for (const name of ["tracked", "ignored"]) await outer.ok(`create-app ${name} --no-install`);
    expect([outer.has("tracked/.git"), outer.has("ignored/.git")]).toEqual([false, true]);
  });

  it("a checkout with core.autocrlf keeps the line ends that Prettier expects", async () => {
    const app = blankApp();
    for (const line of ["init", "add .", "-c core.autocrlf=true checkout-index -a --prefix=copy/"])
      await git(app, line);
    expect(app.read("copy/app/bootstrap.ts")).toBe(app.read("app/bootstrap.ts"));
  });

  it("takes names in the single quotes that cmd.exe leaves on them", async () => {
    const app = blankApp().classes({ Race: "", Club: "", Team: "" });
    await app.ok("generate-service '*' --exclude 'Club,Team'");
    const has = (name) => app.has(`app/services/${name}Service.ts`);
    expect(["Race", "Club", "Team"].filter(has)).toEqual(["Race"]);
  });
});
