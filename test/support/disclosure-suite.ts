import { beforeEach, describe, expect, it } from "vitest";
import { db } from "../../dist/runtime/index.js";
import { actAs, client } from "../../dist/runtime/testing/index.js";

const holding = (...permissions) => actAs({ principal: "ada", permissions });
const statusOf = async (path) => (await client.get(path)).status;

/** A permission for one class tells no more of another than its label. `app` holds the classes of `SCOPED`. */
export function disclosureSuite(app) {
  describe("a class that is closed to the visitor", () => {
    it("is searched by its label alone, in filters and in forms", async () => {
      const many = (row) => Array.from({ length: 101 }, () => ({ version: 0, ...row }));
      await db()
        .insertInto("team")
        .values(many({ name: "Plain" }))
        .execute();
      await db()
        .insertInto("club")
        .values(many({ secret_code: "none", town: "Plain" }))
        .execute();
      const team = await app.Team.create({ name: "Reds", secretCode: "zebra" });
      const club = await app.Club.create({ town: "Redcar", secretCode: "zebra" });
      const race = await app.Race.create({ name: "Trot" });
      const teams = await db().selectFrom("team").select("id").execute();
      await db()
        .insertInto("race")
        .values(teams.map(({ id }) => ({ name: "Heat", version: 0, team_id: id })))
        .execute();
      const offers = async (path) => /Reds|Redcar/.test((await client.get(path)).body);

      for (const start of [
        "/race?team",
        "/race/create?rivals",
        "/race/create?team",
        "/race/create?club",
        `/race/edit/${race.id}?rivals`,
      ]) {
        holding("race:*");
        expect(
          [await offers(`${start}.search=red`), await offers(`${start}.search=zeb`)],
          start,
        ).toEqual([true, false]);
        holding("race:*", "team,club:index");
        expect(await offers(`${start}.search=zeb`), start).toBe(true);
      }
      holding("race:*");
      expect(await offers(`/race/create?team.search=%23${team.id}`)).toBe(true);
      expect(await offers(`/race/create?club.search=%23${club.id}`)).toBe(true);
    });

    it("is not sorted or filtered by, beyond its label", async () => {
      holding("race:index,export");
      for (const query of [
        "sort=team.budget",
        "sort=club.secretCode",
        "team.budget=5",
        "filter.team.budget=5",
      ])
        for (const path of ["/race", "/api/race", "/race/export"])
          expect(await statusOf(`${path}?${query}`), `${path}?${query}`).toBe(400);
      for (const sort of ["team", "team.name", "team.id", "club"])
        expect(await statusOf(`/race?sort=${sort}`)).toBe(200);
      holding("race,team:index");
      expect(await statusOf("/race?sort=team.budget")).toBe(200);
    });

    it("does not lend its order to a list, unless its label shows what it is sorted by", async () => {
      for (const secretCode of ["b", "c", "a"]) {
        const club = await app.Club.create({ town: "Redcar", secretCode });
        await app.Race.create({ name: secretCode, club });
      }
      const order = async () =>
        (await client.get("/api/race?sort=club")).json.items.map(({ name }) => name).join("");
      holding("race:index");
      expect(await order()).toBe("bca");
      holding("race,club:index");
      expect(await order()).toBe("abc");
    });
  });

  describe("a subclass's own properties", () => {
    let id;
    beforeEach(async () => {
      ({ id } = await app.Employee.create({
        name: "Eve",
        wage: 98765,
        contract: Buffer.from("terms"),
      }));
    });

    it("are not read through its parent's routes", async () => {
      holding("person:*");
      expect(await statusOf(`/api/employee/${id}`)).toBe(403);
      for (const path of [
        "/api/person",
        `/api/person/${id}`,
        "/person",
        `/person/show/${id}`,
        `/person/edit/${id}`,
        "/person/export",
        "/site-search?q=Eve",
      ]) {
        const { body } = await client.get(path);
        expect([body.includes("Eve"), /98,?765|contract/.test(body)], path).toEqual([true, false]);
      }
      expect(await statusOf("/api/person?sort=wage")).toBe(400);
      holding("person:*", "employee:show");
      expect((await client.get(`/api/person/${id}`)).json.wage).toBe(98765);
    });

    it("are not written through them", async () => {
      holding("person:*", "employee:show");
      await client.json("PATCH", `/api/person/${id}`, { name: "Eva", wage: 1 });
      await client.post(`/person/update/${id}`, { wage: 2 });
      expect(await app.Employee.get(id)).toMatchObject({ name: "Eva", wage: 98765 });
      holding("person,employee:*");
      expect((await client.json("PATCH", `/api/person/${id}`, { wage: 3 })).json.wage).toBe(3);
    });

    it("are found by site search with its permission alone", async () => {
      holding("employee:*");
      expect((await client.get("/site-search?q=Eve")).links).toContain(`/employee/show/${id}`);
    });
  });
}
