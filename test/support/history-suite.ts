import { beforeAll, beforeEach, expect, it } from "vitest";
import {
  addTo,
  db,
  isDirty,
  move,
  persistentValue,
  removeFrom,
  withTransaction,
} from "../../dist/runtime/index.js";
import { client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "./app.ts";
import { query } from "./databases.ts";
import { appOn } from "./migration-suite.ts";

export const AUDITED = {
  Club: "name!: string; races!: OrderedMany<Race>; static auditable = true;",
  Race: `name!: string; club?: BelongsTo<Club>; day?: Date; pin?: string; map?: Bytes; start?: Embedded<Place>;
    tags!: HasMany<Tag>; laps!: HasMany<Lap>; static auditable = true;
    static constraints = { pin: { password: true }, laps: { widget: "inline" } };`,
  "Relay extends Race": "legs?: Int;",
  "plain Place": "city!: string;",
  Lap: "race!: BelongsTo<Race>; seconds!: Int;",
  Tag: `name!: string; club?: Club; static constraints = { name: { unique: "club", ignoreCase: true } };`,
  Runner: "email!: string; static constraints = { email: { unique: true, ignoreCase: true } };",
};

let generated;
export const auditedApp = () => (generated ??= generatedApp(AUDITED));

/** History, dirty checking and `ignoreCase`, in the databases that `server()` makes. */
export function historySuite(server) {
  let app, url;
  beforeAll(async () => {
    url = await server().create();
    app = await (
      await auditedApp()
    ).load((config) => ({
      ...config,
      environments: { test: { dataSource: { url, dbCreate: "update" } } },
    }));
  });
  beforeEach(() => app.reset());

  const history = async (name, { id }, search = "") =>
    (await client.json("GET", `/api/${name}/${id}/history${search}`)).json.items;
  const changes = async (name, record) => (await history(name, record)).map((each) => each.changes);
  const stored = () => db().selectFrom("sangreal_history").selectAll().execute();

  it("records values, newest first, and neither a password nor an upload", async () => {
    const race = await app.Race.create({ name: "<b>Trot", pin: "hunter2" });
    const day = new Date("2030-01-02T03:04:05Z");
    Object.assign(race, {
      name: "Dash",
      day,
      pin: "hunter3",
      map: Buffer.from("hunter4"),
      start: { city: "Duck" },
    });
    await race.save();
    await (await app.Race.get(race.id)).save();
    const items = await history("race", race);
    expect(items.map(({ event, by }) => [event, by])).toEqual([
      ["update", null],
      ["insert", null],
    ]);
    expect(Math.abs(Date.parse(items[0].at) - Date.now())).toBeLessThan(600_000);
    expect(items[0].changes).toEqual({
      name: { from: "<b>Trot", to: "Dash" },
      day: { from: null, to: day.toISOString() },
      map: { from: null, to: { size: 7 } },
      "start.city": { from: null, to: "Duck" },
    });
    expect(await history("race", race, "?max=1&offset=1")).toEqual([items[1]]);
    expect((await stored()).flatMap(Object.values).join()).not.toContain("hunter");
    const { text } = await client.get(`/race/history/${race.id}`);
    expect(text).toContain("Name <b>Trot Dash");
    expect(text).toContain("A file of 7 bytes");
  });

  it("leaves nothing of a change that is rolled back", async () => {
    const work = () => app.Club.create({ name: "A" }).then(() => Promise.reject(new Error("no")));
    await expect(withTransaction(work)).rejects.toThrow("no");
    expect(await stored()).toEqual([]);
  });

  it("records collections, their order and inline rows", async () => {
    const club = await app.Club.create({ name: "A" });
    const tag = await app.Tag.create({ name: "flat" });
    const lap = app.Lap.build({ seconds: 60 });
    const race = await app.Race.create({ name: "Trot", club, laps: [lap], tags: [tag] });
    const seconds = `laps#${lap.id}.seconds`;
    expect(await changes("race", race)).toEqual([
      {
        name: { from: null, to: "Trot" },
        club: { from: null, to: { id: club.id } },
        tags: { from: [], to: [{ id: tag.id }] },
        laps: { from: [], to: [{ id: lap.id }] },
        [seconds]: { from: null, to: 60 },
      },
    ]);
    lap.seconds = 59;
    removeFrom(race, "tags", tag);
    await race.save();
    await lap.delete();
    expect((await changes("race", race)).slice(0, 2)).toEqual([
      { laps: { from: [{ id: lap.id }], to: [] }, [seconds]: { from: 59, to: null } },
      { tags: { from: [{ id: tag.id }], to: [] }, [seconds]: { from: 60, to: 59 } },
    ]);
    const relay = await app.Relay.create({ name: "Baton", club, legs: 4 });
    await move(club, "races", relay.id, "up");
    const both = [{ id: race.id }, { id: relay.id }];
    expect((await changes("club", club))[0]).toEqual({
      races: { from: both, to: both.toReversed() },
    });
    expect((await changes("race", relay))[0].legs).toEqual({ from: null, to: 4 });
  });

  it("makes one entry of a request that edits a record and its rows", async () => {
    const laps = [60, 61].map((seconds) => app.Lap.build({ seconds }));
    const race = await app.Race.create({ name: "Trot", laps });
    const [kept, gone] = laps.map(({ id }) => id);
    const rows = [
      { id: kept, seconds: 59 },
      { id: gone, _delete: true },
    ];
    await client.json("PUT", `/api/race/${race.id}`, { name: "Dash", laps: rows });
    expect((await changes("race", race))[0]).toEqual({
      name: { from: "Trot", to: "Dash" },
      laps: { from: [{ id: gone }], to: [] },
      [`laps#${kept}.seconds`]: { from: 60, to: 59 },
      [`laps#${gone}.seconds`]: { from: 61, to: null },
    });
  });

  it("records what a cascade deletes", async () => {
    const club = await app.Club.create({ name: "A" });
    await app.Race.create({ name: "Trot", club });
    await club.delete();
    const rows = (await stored()).filter(
      ({ event, property }) => event === "delete" && property?.endsWith("name"),
    );
    expect(rows.map((row) => row.old_value).toSorted()).toEqual(['"A"', '"Trot"']);
  });

  it("tells what is dirty, and what is stored", async () => {
    const club = await app.Club.create({ name: "A" });
    expect(isDirty(app.Race.build({ name: "New" }))).toBe(false);
    const race = await app.Race.get(
      (await app.Race.create({ name: "Trot", club, start: { city: "Duck" } })).id,
    );
    expect(isDirty(race)).toBe(false);
    race.start.city = "Macon";
    race.club = undefined;
    addTo(race, "tags", await app.Tag.create({ name: "flat" }));
    const names = ["name", "start", "start.city", "club", "tags", "laps"];
    expect(names.filter((name) => isDirty(race, name))).toEqual([
      "start",
      "start.city",
      "club",
      "tags",
    ]);
    expect([persistentValue(race, "start").city, persistentValue(race, "club").id]).toEqual([
      "Duck",
      club.id,
    ]);
    expect(() => isDirty(race, "nme")).toThrow('no property "nme"');
    expect(isDirty(await race.save())).toBe(false);
  });

  it("keeps text unique whatever its case, for other programs too", async () => {
    const codes = async (record) => (await record.validate()).map(({ code }) => code);
    const ann = await app.Runner.create({ email: "Ann" });
    await app.Runner.create({ email: "Éva" });
    for (const email of ["aNN", "éVA"])
      expect(await codes(app.Runner.build({ email }))).toEqual(["unique"]);
    await app.Runner.create({ email: "Eva" });
    await Object.assign(ann, { email: "ANN" }).save();
    await query(url, "insert into runner (email) values ('Bo')");
    await expect(query(url, "insert into runner (email) values ('bO')")).rejects.toThrow(
      /unique|duplicate/i,
    );
    const [a, b] = [await app.Club.create({ name: "A" }), await app.Club.create({ name: "B" })];
    await app.Tag.create({ name: "flat", club: a });
    await app.Tag.create({ name: "FLAT", club: b });
    expect(await codes(app.Tag.build({ name: "Flat", club: a }))).toEqual(["unique"]);
  });
}

/** The same through changes of the model, which takes many runs of the command. */
export function historySchemaSuite(server) {
  it.each(["migrations", "dbCreate update"])(
    "follows the classes and their renames by %s",
    async (way) => {
      const body = (name, extra) => `${name}!: string; city!: string; static auditable = true;
      static constraints = { ${name}: { unique: "city", ${extra} } };`;
      const other = await appOn(server, { Race: body("name", "") });
      other.write("scripts/nothing.ts", "export default function nothing() {}\n");
      const follow = async (isWritten) => {
        if (way !== "migrations")
          return other.ok("run-script scripts/nothing.ts", {
            env: { ...other.env, DB_CREATE: "update" },
          });
        return isWritten ? other.ok("prod migrate", { env: other.env }) : other.migrate();
      };
      const insert = (table, column, name) =>
        query(other.url, `insert into ${table} (${column}, city) values ('${name}', 'Duck')`);
      await follow();
      await insert("race", "name", "Trot");
      await query(
        other.url,
        `insert into sangreal_history (format, entry, changed_at, event, class_name, record_id, property)
       values (1, 'a', '2030-01-01 00:00:00', 'update', 'Race', '1', 'Race.name')`,
      );
      other.classes({ Race: body("name", "ignoreCase: true") });
      await follow();
      await other.ok("rename-property Race name title");
      await other.ok("rename-class Race Contest");
      await follow(true);
      await expect(insert("contest", "title", "TROT")).rejects.toThrow(/unique|duplicate/i);
      await other.expectFreshSchema();
      expect(
        await query(other.url, "select class_name, property from sangreal_history"),
      ).toMatchObject([{ class_name: "Contest", property: "Contest.title" }]);
      other.edit("app/domain/Contest.ts", "ignoreCase: true", "");
      await follow();
      await insert("contest", "title", "TROT");
      await other.expectFreshSchema();
    },
  );
}
