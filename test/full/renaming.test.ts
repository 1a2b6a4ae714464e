import { beforeAll, describe, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";
import { tenantApp } from "../support/tenant-app.ts";

const REPORT = `import type { Where } from "sangreal";
import { t } from "sangreal/views";
import { url } from "sangreal/web";
import { Entry } from "../domain/Entry.js";
import { Party } from "../domain/Party.js";
import { Race } from "../domain/Race.js";
import { Shop } from "../domain/Shop.js";
import { RaceService } from "./RaceService.js";

// Größe: 🏁
export async function report(city: string, shop: Shop) {
  const race = await Race.create({ name: "Marathon", city });
  const where: Where<Race> = { city: { like: "B%" }, or: [{ city }] };
  const races = await Race.findAllBy(where, { sort: "city" });
  await Entry.findAllBy({ race }, { sort: "race.city", include: ["race"] });
  await Shop.findAllBy({ city }, { sort: "city" });
  await Party.findAllBy({ home: { city } }, { sort: "home.city" });
  const { city: place } = race;
  const picked: Pick<Race, "city"> = race;
  const loose = { city: "Bern" };
  const sql = "select city from race";
  const link = url({ controller: "race", action: "index" });
  const label = t("race.city.label");
  return [races[0]?.city, shop.city, place, picked, loose, sql, link, label, new RaceService()];
}
`;

const PLACES = `import type { Race } from "../../domain/Race.js";
import type { Shop } from "../../domain/Shop.js";
import { Value } from "./Value.js";

export function Places({ race, shop }: { race: Race; shop: Shop }) {
  return (
    <p>
      <Value record={race} name="city" />
      <Value record={shop} name="city" />
    </p>
  );
}
`;

let original;
beforeAll(async () => {
  const app = await tenantApp({
    "plain Address": "street!: string; city!: string;",
    Party: "name!: string; home!: Embedded<Address>;",
    Race: `name!: string;
      city!: string;
      motto?: string;
      entries!: HasMany<Entry>;
      static constraints: Constraints<Race> = { name: { unique: "city" }, city: { maxSize: 40 } };
      static mapping: Mapping = { sort: "city", motto: { column: "slogan" } };
      static mappedBy = { entries: "race" };`,
    "Relay extends Race": "legs!: Int;",
    Entry: "runner!: string; race!: BelongsTo<Race>;",
    Shop: `city!: string; company!: Company; static scopedBy = "company";`,
    Shelf: `label!: string; shop!: BelongsTo<Shop>; static scopedBy = "shop.company";`,
    Seat: `row!: string; place!: Int; static mapping: Mapping<Seat> = { id: { composite: ["row", "place"] } };`,
  });
  await app.ok("create-controller Admin --scaffold Race");
  await app.ok("install-templates scaffolding/views/edit.tsx --class Race");
  app.edit(
    "templates/classes/Race/scaffolding/views/edit.tsx.hbs",
    "</Layout>",
    "<p>{ {{variable}}.city }</p></Layout>",
  );
  await app.ok("generate-all *");
  app.write("app/services/report.ts", REPORT);
  app.edit(
    "app/views/race/form.tsx",
    'name="city" />',
    'name="city" />\n      <p>In {race.city}</p>',
  );
  app.edit(
    "app/controllers/RaceController.ts",
    "const race = await this.find();",
    "$&\n    console.debug(race.city);",
  );
  app.write("app/views/components/Places.tsx", PLACES);
  app.edit("config/security.ts", "rules: {", 'rules: {\n    "/race/results": "anon",');
  for (const [suffix, word] of [
    ["", "City"],
    ["_de", "Stadt"],
    ["_es", "Ciudad"],
  ])
    app.edit(
      `app/i18n/messages${suffix}.properties`,
      /$/,
      `race.city.label=${word}\nshop.city.label=${word}\nparty.home.city.label=${word}\n`,
    );
  await app.ok("create-migration");
  original = app;
}, 300_000);

async function expectSound(app) {
  await app.ok("generate-all * --check");
  await app.ok("create-migration --check");
  await app.check();
  await app.ok("test-app");
}

describe("a rename", { timeout: 600_000 }, () => {
  it("of a property follows types, and lists the rest", async () => {
    const app = original.copy();
    const { stdout } = await app.ok("rename-property Race city town");
    const report = app.read("app/services/report.ts");
    for (const line of [
      'Race.create({ name: "Marathon", town: city })',
      '{ town: { like: "B%" }, or: [{ town: city }] }',
      'Race.findAllBy(where, { sort: "town" })',
      '{ race }, { sort: "race.town"',
      'Shop.findAllBy({ city }, { sort: "city" })',
      '{ home: { city } }, { sort: "home.city"',
      "const { town: place } = race",
      'Pick<Race, "town">',
      't("race.town.label")',
      "races[0]?.town, shop.city",
    ])
      expect(report).toContain(line);
    expect(stdout.match(/^ {2}\S+:\d+(?=: )/gm)).toEqual([
      "  app/services/report.ts:20",
      "  app/services/report.ts:21",
    ]);
    expect(app.read("app/domain/Race.ts")).not.toContain("city");
    expect(app.read("app/views/race/form.tsx")).toContain("<p>In {race.town}</p>");
    expect(app.read("app/views/race/edit.tsx")).toContain("<p>{race.town}</p>");
    expect(app.read("app/views/components/Places.tsx")).toMatch(
      /\{race\} name="town".*\{shop\} name="city"/s,
    );
    expect(app.read("app/i18n/messages_de.properties")).toContain(
      "race.town.label=Stadt\nshop.city.label",
    );

    for (const names of [
      "Entry race event",
      "Race entries starters",
      "Address city place",
      "Party home office",
      "Seat row tier",
      "Shop company firm",
      "Race motto saying",
      "User company employer",
      "Company name title",
    ])
      expect((await app.ok(`rename-property ${names}`)).stdout).not.toContain("type error");
    expect(app.read("app/domain/Race.ts")).toContain('mappedBy = { starters: "event" }');
    expect(app.read("app/domain/Shelf.ts")).toContain('"shop.firm"');
    expect(app.read("app/services/report.ts")).toContain('sort: "office.place"');
    expect(app.read("app/i18n/messages_es.properties")).toContain(
      "party.office.place.label=Ciudad",
    );
    await expectSound(app);
  });

  it("of a class moves its files with their edits", async () => {
    const app = original.copy();
    const { stdout } = await app.ok("rename-class Race Contest");
    expect(
      Object.keys(app.snapshot()).filter(
        (path) => /race/i.test(path) && !/^(migrations|\.sangreal\/renames)\//.test(path),
      ),
    ).toEqual([]);
    expect(app.read("app/controllers/ContestController.ts")).toContain("debug(contest.city)");
    expect(app.read("app/views/contest/form.tsx")).toContain("<p>In {contest.city}</p>");
    expect(app.read("app/views/contest/edit.tsx")).toContain("<p>{contest.city}</p>");
    expect(app.read("app/services/report.ts")).toMatch(
      /const race = await Contest\.create[^]*controller: "contest"[^]*"contest\.city\.label"/,
    );
    expect(stdout).toMatch(/config\/security\.ts:\d+: "\/race\/results"/);
    expect(stdout).toContain("Permissions stored");

    for (const names of ["Company Firm", "Relay Staffel", "Address Location", "Seat Chair"])
      expect((await app.ok(`rename-class ${names}`)).stdout).not.toContain("type error");
    await app.ok("security-quick-start");
    expect(app.read("app/domain/User.ts")).toMatch(/company[?!]: Firm/);
    expect(app.read(".sangreal/settings.json")).toContain('"tenant": "Firm"');
    await expectSound(app);
  });

  it("by hand is noticed, and the command then finishes it", async () => {
    const app = original.copy().edit("app/domain/Race.ts", /city/g, "town");
    app.edit("templates/classes/Race/scaffolding/views/edit.tsx.hbs", ".city", ".town");
    expect((await app.ok("generate-all *")).stderr).toContain(
      "sangreal rename-property Race city town",
    );
    await app.ok("rename-property Race city town");

    app.edit("app/views/party/form.tsx", "</Form>", "  <p>{party.name}</p>\n    </Form>");
    app.write("app/domain/Guest.ts", app.read("app/domain/Party.ts").replace("Party", "Guest"));
    app.remove("app/domain/Party.ts");
    expect((await app.ok("generate-all *")).stderr).toContain("sangreal rename-class Party Guest");
    await app.ok("rename-class Party Guest");
    expect(app.read("app/views/guest/form.tsx")).toContain("<p>{guest.name}</p>");
    await app.ok("generate-all * --check");
    await app.ok("create-migration --check");
    await app.check();
  });

  it.each([
    ["with migrations", "create-migration"],
    ["without migrations", "describe"],
  ])("keeps the development data of an app %s", async (_, preparation) => {
    const app = await generatedApp({
      Race: "city!: string; entries!: HasMany<Entry>;",
      Entry: "race!: BelongsTo<Race>;",
    });
    await app.ok(preparation);
    const script = (body) =>
      `import { Entry } from "../app/domain/Entry.js";\nimport { Race } from "../app/domain/Race.js";\n${body}`;
    app.write(
      "scripts/add.ts",
      script('await Entry.create({ race: await Race.create({ city: "Bern" }) });'),
    );
    app.write(
      "scripts/read.ts",
      script('console.log((await Entry.list({ include: ["race"] }))[0]?.race.city);'),
    );
    await app.ok("run-script scripts/add.ts");
    for (const command of [
      "property Race city town",
      "property Entry race event",
      "class Race Contest",
    ])
      await app.ok(`rename-${command}`);
    expect((await app.ok("run-script scripts/read.ts")).stdout).toContain("Bern");
  });

  it.each([
    ["rename-class Race Contest --dry-run", 0, "+export class Contest"],
    ["rename-property Race city name", 1, "Race already has name"],
    ["rename-property Race city legs", 1, "Relay already has legs"],
    ["rename-property Race city save", 2, 'every record already has "save"'],
    ["rename-property Race cty town", 1, "Did you mean city?"],
    ["rename-class Race Shop", 1, "there is already a class Shop"],
    ["rename-class Race Admin", 1, "AdminController.ts: it is in the way"],
    ["rename-class User Person", 1, "security finds it by its name"],
  ])("changes nothing on %s", async (command, code, text) => {
    const app = original.copy();
    const result = await app.run(command);
    expect(result.stdout + result.stderr).toContain(text);
    expect(result.code).toBe(code);
    expect(app.snapshot()).toEqual(original.snapshot());
  });
});
