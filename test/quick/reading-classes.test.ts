import { mkdirSync, symlinkSync } from "node:fs";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { describeModel } from "../../dist/model/describe.js";
import { toMermaid } from "../../dist/model/diagram.js";
import { readModel } from "../../dist/readers/typescript/domain.js";
import { blankApp, Folder } from "../support/app.ts";

const described = (folder) => describeModel(readModel(folder.root)).classes;

describe("reading classes", () => {
  it("follows aliases, enums and constants into other files", () => {
    const folder = new Folder()
      .write(
        "app/shared.ts",
        `export const LIMITS = { name: 5 * 10 } as const;
       export const SIZES = ["S", "M"] as const;
       export type Size = (typeof SIZES)[number];
       export enum Level { Low, High }`,
      )
      .write(
        "app/domain/deep/Shirt.ts",
        `import { Domain as Base, type Decimal as Money } from "sangreal";
       import { LIMITS, Level, type Size } from "../../shared.js";
       export class Shirt extends Base {
         name = "plain"; size!: Size | null; level = Level.Low; price?: Money; private secret = 1;
         static constraints = { name: { maxSize: LIMITS.name, matches: /\\w+/ } };
       }`,
      );
    expect(described(folder)[0].properties).toEqual([
      {
        name: "name",
        type: "string",
        optional: false,
        constraints: { maxSize: 50, matches: "\\w+" },
      },
      { name: "size", type: "enum", optional: true, constraints: {}, values: ["S", "M"] },
      { name: "level", type: "enum", optional: false, constraints: {}, values: ["Low", "High"] },
      { name: "price", type: "Decimal", optional: true, constraints: {} },
    ]);
  });

  it("tells the kinds of association, and includes inherited members", () => {
    const folder = new Folder().classes({
      "plain Address": "city!: string;",
      Person:
        "home!: Embedded<Address>; card!: HasOne<Card>; pets!: HasMany<Pet>; clubs!: HasMany<Club>;",
      "Pilot extends Person": "mentor?: Person;",
      Card: "person!: BelongsTo<Person>;",
      Pet: "owner!: Person;",
      Club: "members!: HasMany<Person>;",
    });
    const pilot = described(folder).find(({ name }) => name === "Pilot");
    expect(pilot).toMatchObject({ extends: "Person", abstract: false, table: "person" });
    expect(pilot.associations.map(({ kind }) => kind)).toEqual([
      "embedded",
      "one-to-one",
      "one-to-many",
      "many-to-many",
      "many-to-one",
    ]);
    const model = readModel(folder.root);
    expect(
      toMermaid(model, model.classes)
        .split("\n")
        .filter((line) => line.includes("--")),
    ).toEqual([
      '  `Card` "1" --* "1" `Person` : person / card',
      '  `Club` "*" --> "*" `Person` : members / clubs',
      '  `Pet` "*" --> "1" `Person` : owner / pets',
      "  `Pilot` --|> `Person`",
      '  `Pilot` "*" --> "0..1" `Person` : mentor',
    ]);
  });

  it("reports every fault with its place in one run, and writes nothing", async () => {
    const app = blankApp().classes({
      Broken: "name!: string = ;",
      Race: [
        "name!: Strng;",
        "save!: string;",
        "version!: number;",
        "open!: boolean;",
        "city!: string;",
        "static constraints = {",
        "city: { maxsize: 5 },",
        "town: { blank: false },",
        "open: { email: true },",
        "};",
      ].join("\n"),
    });
    const before = app.snapshot();
    const { code, stderr } = await app.run("generate-all *");
    expect(code).toBe(1);
    expect(stderr.match(/^error: .*/gm)).toEqual([
      expect.stringContaining("app/domain/Broken.ts:4:17: syntax error"),
      'error: app/domain/Race.ts:4:8: unknown type "Strng"',
      expect.stringContaining('Race.ts:5:1: the property "save" collides'),
      expect.stringContaining('Race.ts:6:1: the property "version" collides'),
      'error: app/domain/Race.ts:10:9: unknown constraint "maxsize" on city',
      expect.stringContaining('Race.ts:11:1: constraints name "town"'),
      expect.stringContaining('Race.ts:12:9: "email" does not suit open'),
    ]);
    expect(stderr).toContain("Did you mean maxSize?");
    expect(app.snapshot()).toEqual(before);
  });

  it.each([
    [{ A: "b!: B;", B: "a!: A;" }, "required references form a circle"],
    [{ Port: "ships!: HasMany<Ship>;", Ship: "from!: Port; to!: Port;" }, "static mappedBy"],
    [{ A: "fooBar!: string; foo_bar!: string;" }, 'both need the column "foo_bar"'],
    [{ A: "n!: Int; static constraints = { n: { min: 5, max: 1 } };" }, "no value satisfies"],
    [{ A: 'static mapping = { tabel: "a" };' }, "Did you mean table?"],
    [{ A: "constructor_!: string; b!: Map<string, string>;" }, 'unknown type "Map"'],
    [{ A: `x = ${"(".repeat(500)}1${")".repeat(500)};` }, "nested deeper than the limit"],
    [{ A: `// ${"x".repeat(1_100_000)}` }, "larger than the limit"],
  ])("refuses model %#", (classes, message) => {
    expect(() => readModel(new Folder().classes(classes).root)).toThrow(message);
  });

  it.each([
    ["constraints = { n: { index: true } }", "It belongs in static mapping."],
    ["mapping = { n: { unique: true } }", "It belongs in static constraints."],
  ])("says where the setting in %s belongs", (settings, hint) => {
    const { root } = new Folder().classes({ A: `n!: Int; static ${settings};` });
    expect(() => readModel(root)).toThrow(hint);
  });

  it("generates and tests files with a BOM and CRLF, in UTF-16 and in Windows-1252 as clean ones", async () => {
    const encoders = {
      CaféBom: (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
      CaféLittle: (text) => iconv.encode(text, "utf16le", { addBOM: true }),
      CaféBig: (text) => iconv.encode(text, "utf16be", { addBOM: true }),
      CaféWestern: (text) => iconv.encode(text, "windows-1252"),
    };
    const [app, clean] = [blankApp(), new Folder()];
    for (const [name, encode] of Object.entries(encoders)) {
      const file = `app/domain/${name}.ts`;
      app.write(file, encode(clean.classes({ [name]: 'größe!: "klein" | "groß";' }).read(file)));
    }
    expect(described(app)).toEqual(described(clean));
    await app.ok("generate-all *");
    await app.ok("test-app");
  });
});

it.each([
  ["@acme/shared", { main: "src/index.ts" }],
  ["@acme/shared", { exports: { ".": { types: "./src/index.ts", import: "./dist/index.js" } } }],
  ["@acme/shared/sizes", { exports: { "./*": "./src/*.js" } }],
  ["@acme/shared/src/sizes.js", {}],
])("follows a union to %s in a linked package with %j", (specifier, manifest) => {
  const workspace = new Folder()
    .write("shared/package.json", JSON.stringify(manifest))
    .write("shared/src/index.ts", 'export * from "./sizes.js";')
    .write("shared/src/sizes.ts", 'export type Size = "S" | "M";')
    .write(
      "web/app/domain/Shirt.ts",
      `import { Domain } from "sangreal";
       import type { Size } from "${specifier}";
       export class Shirt extends Domain { size!: Size; }`,
    );
  mkdirSync(workspace.path("node_modules/@acme"), { recursive: true });
  symlinkSync(workspace.path("shared"), workspace.path("node_modules/@acme/shared"), "junction");
  const [size] = readModel(workspace.path("web")).classes[0].members;
  expect(size.choices.map(({ value }) => value)).toEqual(["S", "M"]);
});
