import { beforeAll, describe, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";

const FORM = "app/views/race/form.tsx";
const CONTROLLER = "app/controllers/RaceController.ts";
const FIELDS = ["name!: string;", "city!: string;", "laps!: Int;"];
const withFields = (app, ...fields) =>
  app.classes({ Race: fields.join("\n"), Club: "name!: string;" });

let original;
beforeAll(async () => {
  original = await generatedApp({ Race: FIELDS.join("\n"), Club: "name!: string;" });
});

/** An edit on the line of `city` in each file that lists the fields, and two elsewhere. */
function edited() {
  return original
    .copy()
    .edit(FORM, 'name="city"', 'name="city" placeholder="MINE"')
    .edit("app/views/race/index.tsx", 'name="city"', 'name="city" label="MINE"')
    .edit("app/views/race/show.tsx", 'name="city"', 'name="city" label="MINE"')
    .edit("test/fixtures/Race.ts", "`City ${n}`", "`MINE ${n}`")
    .edit("test/unit/Race.test.ts", '"city", " "', '"city", "   " /* MINE */')
    .edit(CONTROLLER, "  async show", "  // MINE\n  async show");
}
const editCount = (app) =>
  Object.entries(app.snapshot()).filter(
    ([file, text]) => file[0] !== "." && !file.endsWith("tgz") && text.includes("MINE"),
  ).length;
const formFields = (app) => [...app.read(FORM).matchAll(/name="(\w+)"/g)].map(([, name]) => name);

describe("ordinary changes merge with edits", () => {
  const [name, city, laps] = FIELDS;
  it.each([
    ["add next to it", [name, city, "notes?: Text;", "club?: Club;", laps]],
    ["remove its neighbours", [city]],
    ["rename its neighbours", ["title!: string;", city, "rounds!: Int;"]],
    ["retype its neighbours", ["name!: Text;", city, "laps!: boolean;"]],
    ["move it first", [city, name, laps]],
    ["move it last", [name, laps, city]],
    ["reverse all", [laps, city, name]],
  ])("%s", async (_, fields) => {
    const app = withFields(edited(), ...fields);
    expect((await app.ok("generate-all Race")).stdout).toContain(`merge  ${FORM}`);
    expect(formFields(app)).toEqual(fields.map((field) => /\w+/.exec(field)[0]));
    expect(editCount(app)).toBe(6);
    expect(app.read(FORM)).toContain('name="city" placeholder="MINE"');
    await app.check();
    await app.ok("test-app Race");
    await app.ok("generate-all * --check");
  });

  const lineOf = (field) => new RegExp(`.*name="${field}".*\\n`);
  const movedLast = (app, field) => {
    const [line] = lineOf(field).exec(app.read(FORM));
    return app.edit(FORM, line, "").edit(FORM, "    </Form>", `${line}$&`);
  };

  it.each([
    ["name", [city, name, laps]],
    ["name", [city, laps, name]],
    ["city", [name, laps, city]],
    ["city", [city, name, laps]],
    ["laps", [laps, city, name]],
  ])("the deleted line of %s stays deleted in the order %j", async (field, fields) => {
    const app = withFields(original.copy().edit(FORM, lineOf(field), ""), ...fields);
    await app.ok("generate-all Race");
    expect(formFields(app)).toEqual(
      fields.map((each) => /\w+/.exec(each)[0]).filter((each) => each !== field),
    );
  });

  it.each([
    ["removed", [city, laps], ["city", "laps"]],
    ["renamed", ["title!: string;", city, laps], ["city", "laps", "title"]],
    ["moved", [city, name, laps], ["city", "laps", "name"]],
  ])(
    "a line that the person moved is followed when its field is %s",
    async (_, fields, expected) => {
      const app = withFields(movedLast(original.copy(), "name"), ...fields);
      await app.ok("generate-all Race");
      expect(formFields(app)).toEqual(expected);
    },
  );

  it("does not add what the person has already written elsewhere", async () => {
    const app = original
      .copy()
      .edit(FORM, lineOf("name"), (line) => line.replace('"name"', '"town"') + line);
    await withFields(app, ...FIELDS, "town!: string;").ok("generate-all Race");
    expect(formFields(app)).toEqual(["town", "name", "city", "laps"]);
  });

  it("keeps what both added at one place, and the imports that each needs", async () => {
    const app = original
      .copy()
      .edit(FORM, "{ InputField }", "{ InputField, SelectField }")
      .edit(
        FORM,
        "    </Form>",
        '      <SelectField record={race} name="name" id="again" />\n    </Form>',
      );
    await withFields(app, "name!: Text;", "open = true;").ok("generate-all Race");
    expect(formFields(app)).toEqual(["name", "open", "name"]);
    expect(app.read(FORM)).not.toContain("InputField");
    await app.check();
  });

  it("in a CRLF checkout, whose line ends it keeps", async () => {
    const app = edited();
    for (const file of Object.keys(app.snapshot()).filter((each) => !each.endsWith("tgz")))
      app.write(file, app.read(file).replaceAll("\n", "\r\n"));
    await app.ok("generate-all * --check");
    await withFields(app, ...FIELDS, "notes?: Text;").ok("generate-all Race");
    expect(formFields(app)).toContain("notes");
    expect(app.read(FORM)).not.toMatch(/[^\r]\n/);
    expect(editCount(app)).toBe(6);
  });

  it.each([
    [50, true],
    [160, true],
    [60, false],
  ])(
    "after Prettier settings change (width %i, reformatted: %s)",
    async (printWidth, isReformatted) => {
      const app = edited().write(
        ".prettierrc.json",
        JSON.stringify({ printWidth, semi: false, singleQuote: true, tabWidth: 4 }),
      );
      if (isReformatted) {
        await app.tool("prettier", "--write", ".");
        await app.ok("generate-all * --check");
      }
      await withFields(app, ...FIELDS, "notes?: Text;").ok("generate-all Race");
      expect(formFields(app)).toEqual(["name", "city", "laps", "notes"]);
      expect(editCount(app)).toBe(6);
      await app.ok("test-app Race");
    },
  );
});

describe("a list of eight columns", () => {
  const LIST = "app/views/race/index.tsx";
  const LAST = /.*name="h".*\n/;
  const regenerated = async (app, names) => {
    await withFields(app, ...[...names].map((name) => `${name}!: string;`)).ok(
      "generate-views Race",
    );
    return [...app.read(LIST).matchAll(/<Column.*name="(\w)"/g)].map(([, name]) => name).join("");
  };
  let full;
  beforeAll(async () => {
    full = original.copy();
    await regenerated(full, "abcdefgh");
  });

  it("keeps a column that was moved, until its property goes", async () => {
    const [line] = LAST.exec(full.read(LIST));
    const app = full
      .copy()
      .edit(LIST, line, "")
      .edit(LIST, /.*<Column/, `${line}$&`);
    expect(await regenerated(app, "abcxdefgh")).toBe("habcxdefg");
    await app.ok("generate-views Race --check");
    expect(await regenerated(app, "abcxdefg")).toBe("abcxdefg");
  });

  it("does not bring back a deleted column that leaves the first eight and returns", async () => {
    const app = full.copy().edit(LIST, LAST, "");
    expect(await regenerated(app, "abcxdefgh")).toBe("abcxdefg");
    expect(await regenerated(app, "bcxdefgh")).toBe("bcxdefg");
  });
});

it("reports the hint that a removed field leaves", async () => {
  const app = original.copy().edit(FORM, 'name="city" />', "$&\n<p>Where it starts</p>");
  const { stdout } = await withFields(app, FIELDS[0], FIELDS[2]).ok("generate-views Race");
  expect(stdout).toContain("city is gone, but your hint for it is still there");
});

describe("a true clash", () => {
  const clashing = () =>
    withFields(
      original.copy().edit(FORM, /InputField(.*"city")/, 'OwnField$1 placeholder="MINE"'),
      "name!: string;",
      "city!: Text;",
      "laps!: Int;",
      "open = true;",
    );
  const backup = (app, { stdout }) => app.read(`${/\.sangreal\/backup\/\S+/.exec(stdout)}/${FORM}`);

  it("exits 1 having changed nothing", async () => {
    const app = clashing();
    const before = app.snapshot();
    expect(await app.run("generate-all Race")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`conflict  ${FORM}`),
      stderr: expect.stringMatching(/form\.tsx:\d+: /),
    });
    expect((await app.run("generate-all Race --dry-run")).stdout).toContain("+<<<<<<< yours");
    expect(app.snapshot()).toEqual(before);
  });

  it.each([
    ["--conflict mine", /"MINE"[^]*name="open"/, /TextAreaField|<<</],
    ["--conflict theirs", /<TextAreaField.*MINE[^]*name="open"/, /OwnField|<<</],
    [
      "--conflict markers",
      /import \{.*TextAreaField[^]*<{7} yours\n.*MINE.*\n={7}\n.*TextAreaField.*\n>{7} generated\n[^]*name="open"/,
      /\|{7}/,
    ],
    ["--force", /<TextAreaField/, /MINE/],
  ])("is decided by %s", async (flag, present, absent) => {
    const app = clashing();
    const mine = app.read(FORM);
    const result = await app.ok(`generate-all Race ${flag}`);
    expect(app.read(FORM)).toMatch(present);
    expect(app.read(FORM)).not.toMatch(absent);
    if (!app.read(FORM).includes("OwnField")) expect(backup(app, result)).toBe(mine);
    await app.ok("generate-all Race");
  });

  it("is also a file of the person's own in the way", async () => {
    const app = original
      .copy()
      .classes({ Lap: "" })
      .write("app/services/LapService.ts", "// mine\n");
    expect((await app.run("generate-all Lap")).stderr).toContain(
      "app/services/LapService.ts: already exists",
    );
    expect(app.has("app/controllers/LapController.ts")).toBe(false);
  });
});

describe("regenerating", () => {
  it("leaves a deleted file deleted, until --force", async () => {
    const app = withFields(original.copy(), ...FIELDS, "open = true;");
    app.remove("test/unit/Race.test.ts");
    expect((await app.ok("generate-all Race")).stdout).toContain("skip  test/unit/Race.test.ts");
    await app.ok("generate-all * --check");
    expect(app.has("test/unit/Race.test.ts")).toBe(false);
    await app.ok("generate-tests Race --force");
    expect(app.has("test/unit/Race.test.ts")).toBe(true);
  });

  it("touches no other class's files, and names those left stale", async () => {
    const app = original.copy().classes({
      Race: `${FIELDS.join("")} club?: Club;`,
      Club: "name!: string; races!: HasMany<Race>;",
    });
    const ofClub = () => Object.entries(app.snapshot()).filter(([file]) => /club/i.test(file));
    const before = ofClub();
    expect((await app.ok("generate-all Race")).stderr).toContain("sangreal generate-all Club");
    expect(ofClub()).toEqual(before);
    expect(await app.run("generate-all * --check")).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("update  app/views/club/show.tsx"),
    });
  });

  it("prints the diff for --dry-run", async () => {
    const app = withFields(original.copy(), ...FIELDS, "open = true;");
    const before = app.snapshot();
    expect((await app.ok("generate-views Race --dry-run")).stdout).toContain(
      '\n+      <CheckboxField record={race} name="open" />\n',
    );
    expect(app.snapshot()).toEqual(before);
  });

  it("refuses merge bases of a later format", async () => {
    const app = original
      .copy()
      .edit(".sangreal/generated/Race.json", '"version": 1', '"version": 2');
    expect((await app.run("generate-all Race")).stderr).toContain(
      ".sangreal/generated/Race.json: it has format 2",
    );
  });
});

describe("add-property", () => {
  it("adds to the class and its imports, and keeps every comment and the encoding", async () => {
    const source = (imports, added) =>
      Buffer.from(
        `\uFEFF// Größe\nimport { Domain${imports}\n\n/** A race. */\nexport class Race extends Domain {\n    name!: string // shown\n${added}\n    // rules\n    static constraints = {}\n}\n`.replaceAll(
          "\n",
          "\r\n",
        ),
        "utf16le",
      );
    const app = original.copy().write("app/domain/Race.ts", source(' } from "sangreal";', ""));
    await app.ok("add-property Race notes:Text? club:Club");
    expect(app.snapshot()["app/domain/Race.ts"]).toBe(
      source(
        ', type Text } from "sangreal";\nimport type { Club } from "./Club.js";',
        "    notes?: Text;\n    club!: Club;\n",
      ).toString("latin1"),
    );
  });

  it("refuses a property that the class has, or that would break the model", async () => {
    const app = original.copy();
    expect((await app.run("add-property Race city")).stderr).toMatch(
      /Race\.ts:\d+:\d+: Race already has city/,
    );
    expect((await app.run("add-property Race next:Race")).stderr).toContain("form a circle");
    expect(app.snapshot()).toEqual(original.snapshot());
  });
});

describe("destroy", () => {
  it("removes what was generated, but not the class, the data or an edit", async () => {
    const app = edited().write("data/development.db", "rows");
    const before = app.snapshot();
    expect((await app.run("destroy Race")).code).toBe(1);
    expect(app.snapshot()).toEqual(before);
    await app.ok("destroy Race --conflict mine");
    expect(editCount(app)).toBe(6);
    expect(app.has("app/services/RaceService.ts")).toBe(false);
    expect([app.has("app/domain/Race.ts"), app.read("data/development.db")]).toEqual([
      true,
      "rows",
    ]);
  });

  it("undoes generate-all exactly, even after the class is gone", async () => {
    const app = original.copy().classes({ Lap: "" });
    await app.ok("generate-all Lap");
    app.remove("app/domain/Lap.ts");
    expect((await app.run("generate-all * --check")).stderr).toContain("sangreal destroy Lap");
    await app.ok("destroy Lap");
    expect(app.snapshot()).toEqual(original.snapshot());
  });

  it("keeps a fixture that another class's tests need", async () => {
    const app = original.copy().classes({ Race: FIELDS.join(""), Lap: "race!: Race;" });
    await app.ok("generate-all Lap");
    await app.ok("destroy Race");
    await app.ok("test-app");
    await app.ok("generate-all Race");
    expect(app.has(CONTROLLER)).toBe(true);
  });
});

describe("what a create- command wrote", () => {
  it.each([
    ["create-controller Report index summary", "create-controller Report monthly"],
    ["create-command SignUp email", "create-command SignUp phone"],
    ["create-controller Lap index stats", "generate-all *"],
    ["create-controller Lap --scaffold Race", "generate-all Lap"],
  ])("(%s) is not replaced by %s", async (first, second) => {
    const app = original.copy().classes({ Lap: "" });
    await app.ok(first);
    const before = app.snapshot();
    expect(await app.run(second)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("already exists"),
    });
    expect(app.snapshot()).toEqual(before);
  });

  it("is left to serve its class if it is a dynamic scaffold", async () => {
    const app = original.copy().classes({ Lap: "" });
    await app.ok("create-controller Lap --scaffold Lap");
    await app.ok("generate-all * --check");
  });

  it("outlives the destruction of a class of the same name", async () => {
    const app = original.copy();
    await app.ok("create-script race");
    await app.ok("destroy Race");
    expect([app.has(CONTROLLER), app.has("scripts/race.ts")]).toEqual([false, true]);
    await app.ok("destroy *");
    expect([app.has("app/controllers/ClubController.ts"), app.has("scripts/race.ts")]).toEqual([
      false,
      true,
    ]);
    await app.ok("destroy race");
    expect(app.has("scripts/race.ts")).toBe(false);
  });
});
