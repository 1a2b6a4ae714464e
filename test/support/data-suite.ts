import { describe, expect, it } from "vitest";
import { addTo, db, load, move, removeFrom, withTransaction } from "../../dist/runtime/index.js";
import { LONG } from "./models.ts";

const names = (records) => records.map(({ name }) => name);
const codes = (error) => error.errors.map(({ field, code }) => `${field} ${code}`);
const refusal = (saving) => saving.then(() => "saved", codes);

/** Lets one piece of work wait until another has come to a certain point. */
export function signal() {
  let send;
  const sent = new Promise((resolve) => (send = resolve));
  return { send, sent };
}

/** What must hold on every database. `app` holds the loaded classes of `EVERYTHING`. */
export function dataSuite(app) {
  describe("values", () => {
    it.each([
      {
        label: "Größe 😀 ' \" \\ % ",
        body: "a\r\nb\n",
        count: -2147483648,
        big: 9223372036854775807n,
        ratio: 0.1 + 0.2,
      },
      {
        big: -9223372036854775808n,
        ratio: 1e-300,
        amount: "123456789012345678.123456789012345678",
        price: "10.50",
      },
      {
        at: new Date("2031-10-26T01:30:59.123Z"),
        day: "2024-02-29",
        time: "23:59:59.999",
        flag: false,
        on: true,
      },
      {
        at: new Date("1066-10-14T09:00:00Z"),
        day: "0900-01-01",
        time: "00:00:00",
        amount: "-0.000000000000000000000000000001",
      },
      {
        size: "M",
        data: { b: [1, null, "x"], a: {} },
        file: Uint8Array.of(0, 255),
        tags: ["a", "a", '"'],
        sizes: ["M", "S"],
      },
      { ratio: 1.5e300, data: "text", home: { street: "Quay", floor: 0 } },
    ])("come back as they were saved: %#", async (values) => {
      const { id } = await app.Sample.create(values);
      const read = await app.Sample.get(id);
      expect(read).toMatchObject(values);
      expect((await read.save()).version).toBe(0);
    });

    it("sort and compare as their type does, with absent ones first", async () => {
      const amounts = [
        null,
        "-10",
        "-9.5",
        "0",
        "9",
        "10",
        "100000000000000000.01",
        "100000000000000000.02",
      ];
      for (const amount of amounts.toReversed()) await app.Sample.create({ amount });
      const sorted = async (where, order) =>
        (await app.Sample.findAllBy(where, { sort: "amount", order })).map(
          ({ amount }) => amount ?? null,
        );
      expect(await sorted({})).toEqual(amounts);
      expect(await sorted({}, "desc")).toEqual(amounts.toReversed());
      expect(await sorted({ amount: { between: [-9.5, 9] } })).toEqual(["-9.5", "0", "9"]);
      expect(await sorted({ amount: { greaterThan: "100000000000000000.01" } })).toEqual([
        amounts.at(-1),
      ]);
      expect(await sorted({ amount: "10.00" })).toEqual(["10"]);
    });
  });

  describe("text", () => {
    const LABELS = ["apple", "Banana", "Éclair", "fig_1", "ΟΔΟΣ"];
    it.each([
      [{ label: "APPLE" }, []],
      [{ label: "apple " }, []],
      [{ label: { like: "%an%" } }, ["Banana"]],
      [{ label: { like: "b%" } }, []],
      [{ label: { like: "%\\_%" } }, ["fig_1"]],
      [{ label: { ilike: "éCL%" } }, ["Éclair"]],
      [{ label: { ilike: "οδος" } }, ["ΟΔΟΣ"]],
      [{ label: { rlike: "^[a-b]" } }, ["apple"]],
      [{ label: { lessThan: "a" } }, ["Banana"]],
      [{ label: { inList: ["apple", "x"] } }, ["apple"]],
      [{ label: { notInList: LABELS.slice(1) } }, ["apple"]],
      [
        { count: { notEqual: 1 }, or: [{ label: "apple" }, { tags: { contains: "Banana" } }] },
        ["apple", "Banana"],
      ],
      [{ tags: { isNotEmpty: true }, count: null }, LABELS],
    ])("%j finds %j", async (where, found) => {
      for (const label of LABELS.toReversed()) await app.Sample.create({ label, tags: [label] });
      expect(
        (await app.Sample.findAllBy(where, { sort: "label" })).map(({ label }) => label),
      ).toEqual(found);
    });

    it("is unique by its exact letters", async () => {
      for (const name of ["reds", "Reds", "réds", "reds "]) await app.Team.create({ name });
      expect(await refusal(app.Team.create({ name: "reds" }))).toEqual(["name unique"]);
    });

    it("ending in a backslash is matched as it is, and a list has a limit", async () => {
      await app.Sponsor.create({ name: "a\\" });
      expect(names(await app.Sponsor.findAllBy({ name: { like: "%\\" } }))).toEqual(["a\\"]);
      const among = (length) =>
        app.Sponsor.findAllBy({ name: { inList: Array(length).fill("b") } });
      expect(await among(30_000)).toEqual([]);
      await expect(among(30_001)).rejects.toThrow("at most 30000 values");
    });

    it("that names nothing is refused in a query", async () => {
      await expect(app.Team.findBy({ nmae: "x" })).rejects.toThrow("Did you mean name?");
      await expect(app.Team.findBy({ name: undefined })).rejects.toThrow("is undefined");
      await expect(app.Team.list({ sort: "name; drop table team" })).rejects.toThrow("no property");
    });
  });

  describe("associations", () => {
    it("refuse to be read before they are loaded, but labels load what they need", async () => {
      const team = await app.Team.create({
        name: "Reds",
        players: [app.Player.build({ name: "Ann" })],
      });
      const read = await app.Team.get(team.id);
      expect(() => read.players).toThrow(
        'Team.players is not loaded. Ask for it with { include: ["players"] }',
      );
      expect(() => read.kit).toThrow("not loaded");
      expect(String(await app.Player.findBy({ team }))).toBe("Ann of Reds");
      await app.Award.create({ player: team.players[0].id });
      const [award] = await app.Award.list();
      expect(() => award.player.name).toThrow("Award.player is not loaded");
      await load(award, "player.team");
      expect(award.player.team.name).toBe("Reds");
    });

    it("delete what is owned, and refuse while something refers to it", async () => {
      const sponsor = await app.Sponsor.create({ name: "Acme" });
      const team = await app.Team.create({
        name: "Reds",
        sponsors: [sponsor],
        kit: app.Kit.build({ colour: "red" }),
      });
      const award = await app.Award.create({
        player: await app.Player.create({ team, name: "Ann" }),
      });
      await expect(team.delete()).rejects.toMatchObject({ name: "StillReferencedError" });
      await award.delete();
      await team.delete();
      expect(
        await Promise.all([app.Player, app.Kit, app.Sponsor].map((type) => type.count())),
      ).toEqual([0, 0, 1]);
    });

    it("delete owned rows that refer to each other, however long the chain", async () => {
      const team = await app.Team.create({ name: "Reds" });
      let coach, reply;
      for (const name of "abc") coach = await app.Player.create({ team, name, coach });
      for (let depth = 0; depth < 30; depth += 1)
        reply = await app.Reply.create({ team: reply ? null : team, parent: reply });
      await team.delete();
      expect([await app.Player.count(), await app.Reply.count()]).toEqual([0, 0]);
    });

    it("work under names longer than any database allows", async () => {
      const Minutes = app[`Minutes${LONG}`];
      const first = await Minutes.create({
        [`title${LONG}`]: "a",
        [`file${LONG}`]: Uint8Array.of(1),
      });
      await Minutes.create({ [`title${LONG}`]: "b", [`earlier${LONG}`]: [first] });
      const [, second] = await Minutes.list({ include: [`earlier${LONG}`] });
      expect(second[`earlier${LONG}`][0][`title${LONG}`]).toBe("a");
    });

    it("keep both ends of a many-to-many, and the order of an ordered one", async () => {
      const [a, b] = [
        await app.Sponsor.create({ name: "a" }),
        await app.Sponsor.create({ name: "b" }),
      ];
      const { id } = await app.Team.create({
        name: "Reds",
        sponsors: [a],
        drills: ["x", "y"].map((name) => app.Drill.build({ name })),
      });
      const team = await app.Team.get(id);
      addTo(team, "sponsors", b);
      removeFrom(team, "sponsors", a);
      await team.save();
      await move(team, "drills", (await app.Drill.create({ team, name: "z" })).id, "up");
      await load(team, "sponsors.teams", "drills");
      expect([names(team.sponsors), names(team.sponsors[0].teams), names(team.drills)]).toEqual([
        ["b"],
        ["Reds"],
        ["x", "z", "y"],
      ]);
    });

    it("replace a HasOne whose other end is optional", async () => {
      const { id } = await app.Desk.create({ lamp: app.Lamp.build({ name: "old" }) });
      const desk = await app.Desk.get(id, { include: ["lamp"] });
      await Object.assign(desk, { lamp: app.Lamp.build({ name: "new" }) }).save();
      expect((await app.Lamp.list()).map((lamp) => [lamp.name, lamp.desk?.id])).toEqual([
        ["old", undefined],
        ["new", id],
      ]);
    });

    it("give each row of a hierarchy its own class", async () => {
      const team = await app.Team.create({ name: "Reds" });
      const player = await app.Player.create({ team, name: "Ann" });
      await app.Keeper.create({ team, name: "Bo", saves: 3, coach: player });
      expect((await app.Player.list()).map((each) => each.constructor.name)).toEqual([
        "Player",
        "Keeper",
      ]);
      expect([await app.Keeper.count(), await app.Keeper.get(player.id)]).toEqual([1, null]);
      expect(await refusal(app.Keeper.create({ team, name: "Ann", saves: 0 }))).toEqual([
        "name unique",
      ]);
      expect(await refusal(app.Award.create({ player: 999 }))).toEqual(["player notFound"]);
    });

    it("work through assigned, composite and UUID ids", async () => {
      const visa = await app.Visa.create({
        country: await app.Country.create({ id: "a,b/c" }),
        code: "50%",
      });
      const { id } = await app.Ticket.create({ visa: visa.id });
      expect(id).toMatch(/^[\da-f-]{36}$/);
      expect((await app.Ticket.get(id, { include: ["visa.country"] })).visa.country.id).toBe(
        "a,b/c",
      );
      expect(await refusal(app.Country.create({ id: "a,b/c" }))).toEqual(["id unique"]);
      expect(await app.Country.get("A,B/C")).toBeNull();
    });
  });

  describe("writing", () => {
    it("runs hooks, which may cancel", async () => {
      app.Note.log.length = 0;
      const note = await app.Note.create({ text: "" });
      note.text = "KEEP";
      await expect((await note.save()).delete()).rejects.toMatchObject({ name: "CancelledError" });
      expect(app.Note.log).toEqual(["beforeInsert", "afterInsert", "beforeUpdate"]);
    });

    it("undoes only the inner of two nested transactions, and Kysely joins in", async () => {
      await withTransaction(async () => {
        await app.Team.create({ name: "outer" });
        await withTransaction(async () => {
          await db().insertInto("team").values({ name: "inner", version: 0 }).execute();
          await db().insertInto("team").values({ name: "outer", version: 0 }).execute();
        }).catch(() => app.Team.create({ name: "after" }));
      });
      expect(names(await app.Team.list())).toEqual(["outer", "after"]);
    });

    it("keeps nothing of work that outlives a failed transaction", async () => {
      let outliving;
      const failing = withTransaction(() => {
        outliving = (async () => {
          for (const name of ["1", "2", "3"]) await app.Sponsor.create({ name });
        })();
        return Promise.all([app.Sponsor.create({ name: "" }), outliving]);
      });
      await expect(failing).rejects.toThrow();
      await expect(outliving).rejects.toThrow("has been rolled back");
      expect(await app.Sponsor.count()).toBe(0);
    });

    it("commits nothing if a nested failure has undone a write beside it", async () => {
      const both = withTransaction(async () => {
        await app.Sponsor.create({ name: "first" });
        const [begun, written] = [signal(), signal()];
        const failing = withTransaction(async () => {
          begun.send();
          await written.sent;
          throw new Error("undo");
        }).catch(() => undefined);
        await begun.sent;
        await db().insertInto("sponsor").values({ name: "beside", version: 0 }).execute();
        written.send();
        await failing;
      });
      await expect(both).rejects.toThrow("The whole transaction is rolled back");
      expect(await app.Sponsor.count()).toBe(0);
    });

    it("inserts a new record once, however many save it at once", async () => {
      const sponsor = app.Sponsor.build({ name: "Acme" });
      await Promise.all([sponsor.save(), sponsor.save(), sponsor.save()]);
      const other = app.Sponsor.build({ name: "Bolt" });
      await Promise.allSettled([1, 2].map(() => withTransaction(() => other.save())));
      expect(names(await app.Sponsor.list())).toEqual(["Acme", "Bolt"]);
      expect((await app.Sponsor.get(other.id)).name).toBe("Bolt");
    });

    it("keeps concurrent transactions apart", async () => {
      const work = (n) =>
        withTransaction(async () => {
          await app.Sponsor.create({ name: String(n) });
          await new Promise((resolve) => setTimeout(resolve, 2));
          if (n % 2 === 1) throw new Error("undo");
        });
      await Promise.allSettled(Array.from({ length: 20 }, (_, n) => work(n)));
      expect(names(await app.Sponsor.list()).sort((a, b) => a - b)).toEqual(
        [0, 2, 4, 6, 8, 10, 12, 14, 16, 18].map(String),
      );
    });

    it("lets one of many racing writers win, and tells the others why", async () => {
      const outcomes = await Promise.all(
        Array.from({ length: 12 }, () => refusal(app.Team.create({ name: "Reds" }))),
      );
      expect(outcomes.flat().sort()).toEqual([...Array(11).fill("name unique"), "saved"]);
      const copies = await Promise.all(Array.from({ length: 12 }, () => app.Team.findBy({})));
      const saves = await Promise.allSettled(
        copies.map((team, n) => Object.assign(team, { name: `n${n}` }).save()),
      );
      expect(saves.map(({ reason }) => reason?.name ?? "saved").sort()).toEqual([
        ...Array(11).fill("StaleRecordError"),
        "saved",
      ]);
    });
  });
}
