import { describe, expect, it } from "vitest";
import { describeSpec } from "../../dist/model/column-values.js";
import { connect } from "../../dist/runtime/database/open.js";
import { blankApp } from "./app.ts";
import { ChangingModel } from "./changing-model.ts";
import { query } from "./databases.ts";

/** A database's schema, without what may rightly differ: the order of columns, and the names of constraints. */
export async function schemaIn(url) {
  const { kysely, ddl } = await connect(url, ".");
  const tables = await ddl.readTables(kysely).finally(() => kysely.destroy());
  return tables
    .filter(({ name }) => !name.startsWith("sangreal_"))
    .flatMap(({ name, columns, primaryKey, indexes, foreignKeys }) => [
      `${name} key ${primaryKey.toSorted()}`,
      ...columns.map(
        (column) => `${name}.${column.name} ${column.declared} ${describeSpec(column)}`,
      ),
      ...indexes.map((index) => `${name} index ${index.name} ${index.columns} ${index.unique}`),
      ...foreignKeys.map(
        (key) => `${name} ${key.columns} -> ${key.table} ${key.references} ${key.cascade}`,
      ),
    ])
    .sort();
}

/** An app on a database of its own. */
export async function appOn(server, classes) {
  const app = blankApp().classes(classes);
  const url = await server().create();
  const env = { DATABASE_URL: url, APP_SECRET: "x".repeat(32) };
  return Object.assign(app, {
    url,
    env,
    there: (line) => app.run(line, { env }),
    async migrate(flags = "") {
      await app.ok(
        Array.isArray(flags) ? ["create-migration", ...flags] : `create-migration ${flags}`.trim(),
      );
      await app.ok("prod migrate", { env });
    },
    async expectFreshSchema() {
      const fresh = await server().create();
      const script = (await app.ok("schema-export", { env })).stdout;
      await query(fresh, ...script.split(";\n\n").filter(Boolean));
      expect(await schemaIn(url)).toEqual(await schemaIn(fresh));
    },
  });
}

const RACES = {
  Race: 'name!: string; city!: string; laps!: string; state!: "GA" | "NC"; sponsors!: HasMany<Sponsor>; static constraints = { name: { unique: true } };',
  Lap: "race!: BelongsTo<Race>; seconds?: Int;",
  Sponsor: "",
};
const ROWS = [
  "insert into race (name, city, laps, state) values ('Trot', 'Duck', '12', 'NC'), ('Dash', 'Macon', '3', 'GA')",
  "insert into lap (race_id, seconds) values (1, 61), (2, null)",
  "insert into sponsor (version) values (0)",
  "insert into race_sponsors values (2, 1)",
];

async function filled(server) {
  const app = await appOn(server, RACES);
  await app.migrate();
  await query(app.url, ...ROWS);
  return app;
}

/** What must hold on every database. `server()` gives one that makes new databases. */
export function migrationSuite(server, { isTransactional }) {
  describe("migrations", () => {
    it("rename, retype, fill and re-link without losing a row, and go back", async () => {
      const app = await filled(server);
      const original = await schemaIn(app.url);
      app.remove("app/domain");
      app.classes({
        Contest:
          'name!: Text; town!: string; laps!: Int; state!: "GA" | "NC" | "SC"; cost!: Decimal; open = true; sponsors!: HasMany<Sponsor>; static constraints = { town: { unique: "state" }, cost: { scale: 2 } };',
        Lap: "race!: BelongsTo<Contest>; seconds!: number; backer?: Sponsor;",
        Sponsor: "",
      });
      const refused = await app.run("create-migration");
      expect([refused.code, refused.stderr]).toEqual([
        1,
        expect.stringContaining("--rename Race=Contest"),
      ]);
      expect((await app.run("create-migration --rename Race=Contest")).stderr).toMatch(
        /--rename Contest.city=town[^]*--fill Lap.seconds[^]*--fill Contest.cost=VALUE/,
      );
      await app.migrate(
        "tidy --rename Race=Contest --rename Race.city=town --fill Contest.cost=9.5 --fill Lap.seconds=0",
      );
      await app.expectFreshSchema();
      expect((await schemaIn(app.url)).join("\n")).toContain("in (GA, NC, SC) not null");
      await app.check();
      expect(
        await query(
          app.url,
          "select town, laps, cost, open, seconds from contest join lap on race_id = contest.id order by 1",
        ),
      ).toEqual([
        { town: "Duck", laps: 12, cost: "9.50", open: 1, seconds: 61 },
        { town: "Macon", laps: 3, cost: "9.50", open: 1, seconds: 0 },
      ]);
      expect(await query(app.url, "select * from contest_sponsors")).toEqual([
        { contest_id: 2, sponsor_id: 1 },
      ]);

      expect((await app.there("prod dbm-rollback")).stdout).toContain("undone  0002_tidy");
      expect((await app.there("prod migrate --status")).stdout).toMatch(
        /applied {2}0001_initial.*\n +pending {2}0002_tidy/,
      );
      expect(await schemaIn(app.url)).toEqual(original);
      expect(await query(app.url, "select city, laps from race order by id")).toEqual([
        { city: "Duck", laps: "12" },
        { city: "Macon", laps: "3" },
      ]);
      expect(await app.there("prod migrate --rollback")).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/would drop the rows of .*race[^]*--allow-data-loss/),
      });
      expect(await schemaIn(app.url)).toEqual(original);
      await app.ok("prod migrate --rollback --allow-data-loss", { env: app.env });
      expect(await schemaIn(app.url)).toEqual([]);
    });

    it("follow a renamed subclass, and fill only the rows that have a property", async () => {
      const parties = (address, person, trust) => ({
        "plain Address": `street!: string; ${address}`,
        Party: "name!: string; home?: Embedded<Address>;",
        "Person extends Party": `age?: Int; ${person}`,
        [`${trust} extends Party`]: "",
      });
      const app = await appOn(server, parties("", "", "Trust"));
      await app.migrate();
      await query(
        app.url,
        "insert into party (class, name, home_street) values ('Party', 'a', 'Elm'), ('Person', 'b', null), ('Trust', 'c', null)",
      );
      app.remove("app/domain");
      app.classes({
        ...parties("zip!: string;", "level: Int = 3; email!: string; boss!: Party;", "Fund"),
        "Club extends Party": "motto!: string;",
      });
      app.edit("app/domain/Person.ts", "age?", "age!");
      expect(
        (await app.run("create-migration")).stderr.match(/--(rename \S+|fill \S+=)/g).sort(),
      ).toEqual([
        "--fill Party.home.zip=",
        "--fill Person.age=",
        "--fill Person.boss=",
        "--fill Person.email=",
        expect.stringMatching(/--rename Trust=(Club|Fund)/),
      ]);
      await app.migrate(
        "--rename Trust=Fund --fill Party.home.zip=z --fill Person.age=9 --fill Person.boss=1 --fill Person.email=e",
      );
      const none = { home_zip: null, age: null, level: null, email: null, boss_id: null };
      expect(
        await query(app.url, `select class, ${Object.keys(none)} from party order by id`),
      ).toEqual([
        { ...none, class: "Party", home_zip: "z" },
        { ...none, class: "Person", age: 9, level: 3, email: "e", boss_id: 1 },
        { ...none, class: "Fund" },
      ]);
      await app.expectFreshSchema();
      await app.ok("create-migration --check");
      await app.check();
      await app.ok("prod migrate --rollback", { env: app.env });
      expect(await query(app.url, "select class from party where name = 'c'")).toEqual([
        { class: "Trust" },
      ]);
    });

    it("treat each class that shares a column by itself, and never part one from its values", async () => {
      const pets = (cat, dog) => ({ Pet: "", "Cat extends Pet": cat, "Dog extends Pet": dog });
      const app = await appOn(server, pets("size?: Int;", "size?: Int;"));
      await app.migrate();
      await query(app.url, "insert into pet (class, size) values ('Cat', 2), ('Dog', 5)");
      for (const [classes, flags, refusal] of [
        [
          pets("weight?: Int;", "size?: Int;"),
          " --rename Cat.size=weight",
          "Dog.size would part from its values",
        ],
        [
          pets("size?: Int;", "weight?: Int;"),
          " --rename Dog.size=weight",
          "Dog.weight would part from its values",
        ],
        [
          pets("size?: Int;", "weight?: Int;"),
          "",
          "its values in pet.size would no longer be read",
        ],
        [
          pets("size?: Int; legs: Int = 4;", "size?: Int; legs!: Int;"),
          "",
          "--fill Dog.legs=VALUE",
        ],
      ]) {
        const { code, stderr } = await app.classes(classes).run(`create-migration${flags}`);
        expect([code, stderr]).toEqual([1, expect.stringContaining(refusal)]);
      }
      await app
        .classes(pets("weight?: Int; legs: Int = 4;", "weight?: Int; legs!: Int;"))
        .migrate("--rename Cat.size=weight --rename Dog.size=weight --fill Dog.legs=3");
      expect(await query(app.url, "select weight, legs from pet order by id")).toEqual([
        { weight: 2, legs: 4 },
        { weight: 5, legs: 3 },
      ]);
      await app.ok("create-migration --check");
    });

    it("keep both keys of a join table indexed when it gains its other end", async () => {
      const app = await appOn(server, { Badge: "", Scout: "badges!: HasMany<Badge>;" });
      await app.migrate();
      await app
        .classes({ Badge: "scouts!: HasMany<Scout>;", Scout: "badges!: HasMany<Badge>;" })
        .migrate();
      expect((await schemaIn(app.url)).filter((line) => line.includes(" index "))).toEqual([
        expect.stringMatching(/ badge_id false$/),
      ]);
      await app.ok("create-migration --check");
    });

    it("that fail say where, and leave the schema as it was if the database can", async () => {
      const app = await filled(server);
      const before = await schemaIn(app.url);
      await app
        .classes({
          ...RACES,
          Race: `${RACES.Race.replace("city!: string", "city!: Int")} notes?: Text;`,
        })
        .ok("create-migration bad");
      const { code, stderr } = await app.there("prod migrate");
      expect([code, stderr]).toEqual([
        1,
        expect.stringMatching(
          /migrations\/0002_bad\.ts:\d+: up failed: race\.city of row \d does not fit integer/,
        ),
      ]);
      if (isTransactional) expect(await schemaIn(app.url)).toEqual(before);
      else
        expect(stderr).toMatch(
          /These statements had run:\n +alter table `race` add column `notes` longtext\n/,
        );
      expect((await app.there("prod migrate --status")).stdout).toContain("pending  0002_bad");
      expect(await query(app.url, "select city from race order by id")).toEqual([
        { city: "Duck" },
        { city: "Macon" },
      ]);
    });

    it.each([1, 2, 3].map((seed) => seed + Number(process.env.MIGRATION_SEED ?? 0)))(
      "for random changes (seed %i) match a fresh schema and keep every value",
      async (seed) => {
        const model = new ChangingModel(seed);
        const app = await appOn(server, model.classes());
        await app.migrate();
        await query(app.url, ...model.inserts());
        for (let round = 0; round < 3; round += 1) {
          const flags = model.change(round);
          app.remove("app/domain");
          await app.classes(model.classes()).migrate([...flags, "--allow-data-loss"]);
          await app.expectFreshSchema();
          for (const [select, rows] of model.expectations())
            expect(await query(app.url, select), select).toEqual(rows);
        }
      },
    );
  });

  describe("dbCreate", () => {
    const started = async (app, line = "run-app --port 0") => {
      const server = await app.serve({ env: app.env }, line);
      await server.stop();
      return server.result.output;
    };

    it("update keeps every value, and leaves tables that take inserts", async () => {
      const app = await appOn(server, RACES);
      await started(app);
      await app.expectFreshSchema();
      await query(app.url, ...ROWS, "update race set laps = 'many' where id = 2");
      app.remove("app/domain");
      app.classes({
        Race: 'laps!: Int; state!: "NC" | "SC"; club!: Club; cost!: Decimal; open = true;',
        Club: "",
      });
      expect(await started(app)).toMatch(/kept in laps_old[^]*race\.cost is required, but empty/);
      expect(await started(app)).not.toMatch(/error|kept in/);
      await query(
        app.url,
        "insert into race (laps, state) values (1, 'SC')",
        "delete from race where id = 1",
      );
      expect(
        await query(app.url, "select name, laps, laps_old, state, open from race order by id"),
      ).toEqual([
        { name: "Dash", laps: null, laps_old: "many", state: "GA", open: 1 },
        { name: null, laps: 1, laps_old: null, state: "SC", open: 1 },
      ]);
      expect(await query(app.url, "select count(*) as n from lap")).toEqual([{ n: 2 }]);
    });

    it("update gives a subclass's default to its own rows alone", async () => {
      const app = await appOn(server, { Party: "", "Person extends Party": "" });
      await started(app);
      await query(app.url, "insert into party (class) values ('Party'), ('Person')");
      await started(app.classes({ "Person extends Party": "level = 3;" }));
      expect(await query(app.url, "select level from party order by id")).toEqual([
        { level: null },
        { level: 3 },
      ]);
    });

    it("update keeps the links of a collection that gains or loses its other end", async () => {
      const app = await appOn(server, { Badge: "", Scout: "badges!: HasMany<Badge>;" });
      await started(app);
      const rows = ["badge", "scout"].map((table) => `insert into ${table} (version) values (0)`);
      await query(app.url, ...rows, "insert into scout_badges values (1, 1)");
      await started(
        app.classes({ Badge: "scouts!: HasMany<Scout>;", Scout: "badges!: HasMany<Badge>;" }),
      );
      expect(await query(app.url, "select * from badge_scouts")).toEqual([
        { scout_id: 1, badge_id: 1 },
      ]);
      await started(app.classes({ Badge: "" }));
      expect(await query(app.url, "select * from scout_badges")).toEqual([
        { scout_id: 1, badge_id: 1 },
      ]);
    });

    it("validate and migrate refuse to serve classes that the database does not suit", async () => {
      const app = await filled(server);
      app.edit(
        "config/application.ts",
        "environments: {",
        'environments: { staging: { dataSource: { dbCreate: "validate" } },',
      );
      expect(await started(app, "--env staging run-app --port 0")).toContain("Running at");
      app.classes({ ...RACES, Sponsor: "name?: string;" });
      for (const line of ["--env staging run-app --port 0", "prod run-app --port 0"]) {
        expect(await app.there(line)).toMatchObject({
          code: 1,
          stderr: expect.stringContaining("the column sponsor.name is missing"),
        });
      }
    });
  });
}
