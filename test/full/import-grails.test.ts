import { join } from "node:path";
import fs from "fs-extra";
import iconv from "iconv-lite";
import { beforeAll, describe, expect, it } from "vitest";
import { blankApp, Folder } from "../support/app.ts";
import { CHECKOUT } from "../support/scratch.ts";

const SAMPLE = join(CHECKOUT, "test/samples/lending-library");
const byName = (members) => Object.fromEntries(members.map(({ name, ...rest }) => [name, rest]));

async function imported(source) {
  const app = blankApp();
  const { stdout: report } = await app.ok(["import-grails", source]);
  const { classes } = JSON.parse((await app.ok("describe --json")).stdout);
  return Object.assign(app, { report, model: byName(classes) });
}

function grailsProject(files) {
  const project = new Folder();
  for (const [path, text] of Object.entries(files))
    project.write(
      path.includes("/") || !path.endsWith(".groovy") ? path : `grails-app/domain/${path}`,
      text,
    );
  return project.root;
}

describe("the lending library", () => {
  const expected = fs.readJsonSync(join(SAMPLE, "expected.json"));
  const TYPES = {
    String: ["string", "Text"],
    UUID: ["string"],
    "byte[]": ["Bytes"],
    Date: ["Date"],
    LocalDate: ["LocalDate"],
    Integer: ["Int"],
    int: ["Int"],
    Short: ["Int"],
    Long: ["bigint"],
    double: ["number"],
    BigDecimal: ["Decimal"],
    boolean: ["boolean"],
    Boolean: ["boolean"],
    "Map<String,String>": ["Json"],
  };
  let app;
  let before;
  beforeAll(async () => {
    before = new Folder(SAMPLE).snapshot();
    app = await imported(SAMPLE);
  });
  const nameOf = (groovy) =>
    Object.keys(app.model).find((name) => app.model[name].importedFrom === groovy);

  function expectConstraints(name, actual, { nullable: _nullable, validator, ...wanted } = {}) {
    const { validator: translated, ...others } = actual;
    const pairs = Object.entries(wanted).map(([key, value]) => [
      key,
      value.from === undefined ? value : [value.from, value.to],
    ]);
    const asText = (value) =>
      JSON.parse(
        JSON.stringify(value, (_, each) => (typeof each === "number" ? String(each) : each)),
      );
    expect(asText(others), name).toEqual(asText(Object.fromEntries(pairs)));
    const isReported = app.report.includes(`the validator on ${name} is not translated`);
    expect(Boolean(translated) || isReported, name).toBe(Boolean(validator));
  }

  it.each(Object.entries(expected.classes))(
    "gives %s as expected.json has it",
    (groovy, wanted) => {
      const actual = app.model[nameOf(groovy)];
      const [properties, associations] = [byName(actual.properties), byName(actual.associations)];
      expect(actual).toMatchObject({
        abstract: wanted.abstract,
        extends: wanted.extends && nameOf(wanted.extends),
      });
      expect(Object.keys({ ...properties, ...associations }).sort()).toEqual(
        [...wanted.properties, ...wanted.associations].map(({ name }) => name).sort(),
      );
      for (const { name, type, nullable, formula = false } of wanted.properties) {
        expect(TYPES[type] ?? ["enum"], name).toContain(properties[name].type);
        expect(properties[name].values, name).toEqual(expected.enums[type]);
        expect(properties[name].optional, name).toBe(nullable || formula);
        expect(Boolean(properties[name].formula), name).toBe(formula);
        expectConstraints(name, properties[name].constraints, wanted.constraints[name]);
      }
      for (const { name, kind, target, nullable } of wanted.associations) {
        if (kind === "element-collection") {
          expect(properties[name].type).toBe(expected.enums[target] ? "enum[]" : "string[]");
          expect(properties[name].values).toEqual(expected.enums[target]);
        } else if (kind === "embedded") {
          expect(
            associations[name].properties.map((each) => [each.name, each.optional]).sort(),
          ).toEqual(
            expected.embeddables[target].properties
              .map((each) => [`${name}.${each.name}`, each.nullable])
              .sort(),
          );
        } else {
          expect(associations[name], name).toMatchObject({
            kind,
            target: nameOf(target),
            ...(kind.endsWith("one") && { optional: nullable }),
          });
          expectConstraints(name, associations[name].constraints, wanted.constraints[name]);
        }
      }
      const source = app.read(
        Object.keys(app.snapshot()).find((path) => path.endsWith(`/${nameOf(groovy)}.ts`)),
      );
      expect(source.includes("version: false")).toBe(!wanted.versioned);
      expect(
        /generator: "(\w+)"/.exec(source)?.[1] ??
          (source.includes("composite") ? undefined : "native"),
      ).toBe(wanted.id.generator);
    },
  );

  it("reports what it leaves, and marks it in the class", () => {
    expect(nameOf(expected.notMapped[0])).toBeUndefined();
    for (const line of [
      "desk/ShelfQuery.groovy:4: ShelfQuery is left out",
      "desk/Request.groovy:21: nulable on wanted is left out",
      'desk/Request.groovy:27: mapping: "sort:" is a label',
      "people/Borrower.groovy:43: the hook beforeInsert is not translated",
      "people/Group.groovy:5: Group is renamed to PeopleGroup",
    ])
      expect(app.report).toContain(line);
    expect(app.read("app/domain/people/Borrower.ts")).toContain(
      "// TODO(import) Borrower.groovy:43: the hook beforeInsert is not translated\n  //   def beforeInsert() {\n",
    );
    expect(new Folder(SAMPLE).snapshot()).toEqual(before);
  });

  it("gives an app that passes its checks and tests", async () => {
    await app.ok("generate-all *");
    await app.check();
    await app.ok("test-app");
  });
});

describe("forms of Groovy", () => {
  let app;
  beforeAll(async () => {
    app = await imported(
      grailsProject({
        "grails-app/conf/application.groovy": `grails { gorm { default { constraints = { '*Note'(nullable: true); tiny(maxSize: 5) } } } }`,
        "grails-app/i18n/messages.properties":
          "port.Boat.hull.blank=Name the hull\ndefault.home.label=Start\n",
        "src/main/groovy/port/Rig.groovy":
          "package port\nenum Rig {\n SLOOP('s'),\n @Deprecated\n YAWL { def x() {} },\n\n private String code\n Rig(String c) {}\n}",
        "Boat.groovy": `package port
          /** A vessel. */
          class Boat {
            String bow, stern // both ends
            String hull; String dockNote
            Rig rig = Rig.YAWL
            Boolean afloat
            Integer beam
            Integer save
            Mooring mooring
            Collection collection
            org.plugin.Money price
            static embedded = ['mooring']
            static constraints = {
              hull blank: false,
                   shared: 'tiny'
              beam(validator: { v, boat -> v <= boat.save ?: 'tooWide' })
              hull matches: '\\\\p{Alpha}+'
            }
            static mapping = { afloat defaultValue: true; hull index: 'name_ix' }
            String toString() { dockNote ? "$hull at $dockNote" : hull + '\`\${x}' }
          }`,
        "Mooring.groovy":
          "package port\nclass Mooring { String pier\n static mapping = { pier index: 'name_ix' } }",
        "Collection.groovy": "package port\nclass Collection { String title }",
        "Fee.groovy": `package port
          class Fee {
            Boat boat
            Mooring mooring
            static constraints = {
              mooring nullable: true
              boat nullable: true, validator: { v, fee -> (v && !fee.mooring) || (!v && fee.mooring) }
            }
          }`,
        "Empty.groovy": "",
        "Pier.groovy": "class Pier {}\nclass PierHelper {}",
        "Stray.groovy": Buffer.concat([
          Buffer.from("/** Süß "),
          Buffer.from([0xeb]),
          Buffer.from(" */\nclass Stray {}"),
        ]),
        "grails-app/i18n/messages_ru.properties": iconv.encode("boat.label=Лодка", "cp1251"),
        "Broken.groovy": "package port\nclass Broken {\n String a = 'never closed\n}",
        "Deep.groovy": `class Deep { def x = ${"(".repeat(500)}${")".repeat(500)} }`,
        "Huge.groovy": `class Huge {}${" ".repeat(1_100_000)}`,
        "Wide.groovy": Buffer.from(
          "\ufeff/** Größe */\r\nclass Wide {\r\n String größe\r\n}",
          "utf16le",
        ),
        "Old.groovy": Buffer.from("/** Café */\nclass Old { String note = 'é' }", "latin1"),
      }),
    );
  });

  it("reads fields, constraints and their order", () => {
    const properties = byName(app.model.Boat.properties);
    expect(Object.keys(properties)).toEqual(
      "hull beam bow stern dockNote rig afloat saveValue".split(" "),
    );
    expect(properties.hull.constraints).toEqual({ blank: false, maxSize: 5, matches: "[a-zA-Z]+" });
    expect(properties.dockNote.optional).toBe(true);
    expect(properties.rig.values).toEqual(["SLOOP", "YAWL"]);
    expect(byName(app.model.Boat.associations)).toMatchObject({
      mooring: { kind: "embedded", target: "EmbeddedMooring" },
      collection: { kind: "many-to-one", target: "Collection" },
    });
  });

  it("keeps comments, defaults, labels, validators and messages", () => {
    const source = app.read("app/domain/Boat.ts");
    for (const text of [
      "/** A vessel. */\nexport class Boat",
      "/** both ends */\n  bow!: string",
      "afloat: boolean = true",
      '(value, record) => value <= record.saveValue || "tooWide"',
      "this.dockNote ? `${this.hull} at ${this.dockNote}` : `${this.hull}\\`\\${x}`",
      'saveValue: { column: "save" }',
    ])
      expect(source).toContain(text);
    expect(app.read("app/i18n/messages.properties")).toContain("boat.hull.blank=Name the hull");
  });

  it("reads UTF-16 and a legacy code page", () => {
    expect(app.read("app/domain/Wide.ts")).toMatch(/Größe[^]*größe!: string/);
    expect(app.read("app/domain/Stray.ts")).toContain("Süß ë");
    expect(app.read("app/i18n/messages_ru.properties")).toContain("boat.label=Лодка");
    expect(app.read("app/domain/Old.ts")).toMatch(/Café[^]*note: string = "é"/);
  });

  it("reports the files and types that it cannot read, and goes on", () => {
    expect(app.report).toContain("Broken.groovy:3: the file is left out: a string is never closed");
    expect(app.report).toContain("Empty.groovy: the file holds no class");
    expect(app.report).toContain("Pier.groovy:2: PierHelper is left out");
    expect(app.report).toMatch(/Deep.groovy:1: .* limit of 100/);
    expect(app.report).toMatch(/Huge.groovy:1:1: .* limit of 1 MiB/);
    expect(app.report).toContain("Boat.groovy:12: price is left out: its type org.plugin.Money");
  });

  it("gives an app that passes, with an index name used twice and an either-or validator", async () => {
    await app.ok("generate-all *");
    await app.check();
    await app.ok("test-app");
  });
});

it.each([
  ["grailsVersion=8.0.0", "", true],
  ["grailsVersion=8.0.0", "grails.gorm.default.nullable: false", false],
  ["grailsVersion=7.0.1", "", false],
])("with %s and the settings '%s', optional is %s", async (version, settings, optional) => {
  const app = await imported(
    grailsProject({
      "gradle.properties": version,
      "grails-app/conf/application.yml": settings,
      "Boat.groovy": "class Boat { String hull }",
    }),
  );
  expect(app.model.Boat.properties).toMatchObject([{ name: "hull", optional }]);
});

it("translates only what means the same, and keeps sizes, octals and a renamed property's label", async () => {
  const app = await imported(
    grailsProject({
      "Cat.groovy": `enum Mood { LOW, HIGH }
        class Cat {
          Cat parent; Mood mood; BigDecimal fee; BigDecimal total; String memo; Integer mode = 0644; String save
          static constraints = {
            parent nullable: true, validator: { v, o -> v != o }
            mood validator: { it > Mood.LOW }
            total validator: { v, o -> v == o.fee + 1 }
          }
          static mapping = {
            memo length: 2000
            fee scale: 4
          }
        }`,
      "grails-app/i18n/messages.properties": "cat.save.label=Kept",
    }),
  );
  const source = app.read("app/domain/Cat.ts");
  expect(source).toContain("!value || value.id !== record.id");
  expect(source).toContain("mode: Int = 420");
  expect(source).toMatch(/memo: \{ maxSize: 2000 \}/);
  expect(source).toMatch(/fee: \{ scale: 4 \}/);
  expect(app.report.match(/validator/g)).toHaveLength(2);
  expect(app.read("app/i18n/messages.properties")).toContain("cat.saveValue.label=Kept");
  await app.ok("compile");
});

it("reports an enum whose ids may be what the old rows hold", async () => {
  const app = await imported(
    grailsProject({
      "Boat.groovy":
        "class Boat {\n Rig rig\n Hull hull\n}\nenum Hull { WOOD }\nenum Rig { SLOOP('s')\n final String id\n Rig(String id) { this.id = id } }",
    }),
  );
  expect(app.report).toContain("Boat.groovy:2: rig holds the names of Rig");
  expect(app.report).not.toContain("Hull,");
});

it("keeps passwords and tokens out of pages, labels, exports and searches", async () => {
  const app = await imported(
    grailsProject({
      "Member.groovy": `class Member {
          String passwordHash; String login; String apiKey; String tokenType; String pin; Boolean passwordExpired
          static searchable = { except = ['passwordHash'] }
          static constraints = { apiKey nullable: true, unique: true; pin password: true }
          String toString() { "$login ($tokenType)" }
        }`,
      "Robot.groovy": 'class Robot extends Member { String toString() { "Robot $passwordHash" } }',
      "Invite.groovy":
        "class Invite { String token\n static mapping = { id name: 'token', generator: 'assigned' } }",
    }),
  );
  const hidden = app.model.Member.properties.filter(({ constraints }) => constraints.password);
  expect(hidden.map(({ name }) => name).sort()).toEqual(["apiKey", "passwordHash", "pin"]);
  expect(app.report).toContain("Member.groovy:2: passwordHash looks secret, so it is never shown");
  expect(app.report).toContain("Invite.groovy:1: token looks secret, but it is the key");
  expect(app.report).toContain("Robot.groovy:1: toString is left out: it shows passwordHash");
  expect(app.report).not.toContain("pin looks secret");

  await app.ok("generate-all *");
  const server = await app.serve();
  try {
    const saved = await server.fetch("/api/robot", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({
        login: "unit",
        tokenType: "bearer",
        passwordHash: "quokka",
        pin: "1234",
        passwordExpired: false,
      }),
    });
    const { id } = await saved.json();
    const read = async (path) => (await server.fetch(path)).text();
    for (const path of ["/robot", `/robot/show/${id}`, "/robot/export", `/api/robot/${id}`]) {
      expect(await read(path)).toContain("bearer");
      expect(await read(path)).not.toContain("quokka");
    }
    expect(JSON.parse(await read("/api/member?q=quokka")).total).toBe(0);
  } finally {
    await server.stop();
  }
});

it("leaves out a property whose formula is computed, or needs another database", async () => {
  const app = await imported(
    grailsProject({
      "Trip.groovy": `class Trip {
          Date begun; Integer legs; String month; String code; Integer rank; Integer stops
          static constraints = { rank nullable: true }
          static mapping = {
            month formula: "DATE_FORMAT (begun, '%M')"
            code formula: "legs::text"
            rank formula: Ranks.asSql()
            stops formula: "COALESCE(legs, 1) - length('now()')"
          }
        }`,
    }),
  );
  expect(app.model.Trip.properties.map(({ name }) => name)).toEqual(["begun", "legs", "stops"]);
  expect(app.report).toContain("with 3 notes");
  expect(app.report).toContain("Trip.groovy:5: month is left out: its formula uses DATE_FORMAT");
  expect(app.report).toContain("Trip.groovy:7: rank is left out: its formula is not a constant");
  expect(app.read("app/domain/Trip.ts")).toContain("DATE_FORMAT (begun, '%M')");
  await app.ok("generate-all *");
  await app.ok("test-app");
});

it("refuses a folder that is no Grails project", async () => {
  const result = await blankApp().run(["import-grails", new Folder().root]);
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("has no classes in grails-app/domain"),
  });
});
