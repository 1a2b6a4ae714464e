import { sql } from "kysely";
import { beforeAll, expect, it, vi } from "vitest";
import { SqliteDriver } from "../../dist/runtime/database/sqlite/driver.js";
import { db } from "../../dist/runtime/index.js";
import { client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "../support/app.ts";
import { EVERYTHING } from "../support/models.ts";

const ROWS = 100_000;

beforeAll(async () => {
  const { Team, Player, Drill, Kit, Sponsor, Award } = EVERYTHING;
  await (await (await generatedApp({ Team, Player, Drill, Kit, Sponsor, Award })).load()).reset();
  const fill = (into, values) =>
    sql
      .raw(
        `with recursive counter(n) as (select 1 union all select n + 1 from counter where n < ${ROWS}) insert into ${into} select ${values} from counter`,
      )
      .execute(db());
  await fill("team (version, name)", "0, 'Team ' || n");
  await fill("sponsor (version, name)", "0, 'Sponsor ' || n");
  await fill(
    "player (version, name, team_id)",
    "0, 'Player ' || n, case when n % 2 then 1 else n end",
  );
  await fill("drill (version, name, team_id, drills_idx)", "0, 'Drill ' || n, 1, n");
  await fill("sponsor_teams (sponsor_id, team_id)", "n, 1");
  await fill("award (version, player_id)", "0, n");
});

it.each([
  "/",
  "/team",
  "/team/show/1",
  "/team/show/1?players.offset=40000",
  "/team/edit/1",
  "/team/create",
  "/team/confirmDelete/1",
  "/player?max=100",
  "/player?team=1&sort=team",
  "/player/edit/100000",
  "/sponsor/edit/5",
  "/award?max=100&offset=99000",
  "/award/create",
  "/site-search?q=99",
  "/api/team/1",
  "/api/player?max=100",
])("%s makes few queries and reads few rows", async (path) => {
  const queries = vi.spyOn(SqliteDriver.prototype, "executeQuery");
  expect((await client.get(path)).status).toBe(200);
  const results = queries.mock.settledResults.map(({ value }) => value.rows.length);
  queries.mockRestore();
  expect(results.length).toBeLessThanOrEqual(14);
  expect(results.reduce((total, count) => total + count, 0)).toBeLessThanOrEqual(500);
});

it("a picker keeps the chosen row, and searches without saving", async () => {
  expect((await client.get("/player/edit/100000")).body).toContain(
    '<option value="100000" selected="">Team 100000<',
  );
  const searched = await client.post("/player/edit/2", {
    name: "typed",
    "team.search": "team 77777",
  });
  expect(searched.body).toMatch(/>Team 77777<.*value="typed"/s);
  expect((await client.get("/api/player/2")).json.name).toBe("Player 2");
});

it("a picker offers what is not in the collection yet", async () => {
  await sql`insert into sponsor_teams (sponsor_id, team_id) select 9, id from team where id between 2 and 150`.execute(
    db(),
  );
  expect((await client.get("/sponsor/edit/9")).body).toMatch(/name="teams.add" value="151"/);
});

it("saving a large many-to-many changes only what was ticked", async () => {
  await client.post("/team/update/1", { name: "Team 1", "sponsors.remove": 7 });
  expect((await client.get("/api/sponsor?teams=1")).json.total).toBe(ROWS - 1);
});

it("an export holds every row", async () => {
  expect((await client.get("/sponsor/export")).body.split("\r\n")).toHaveLength(ROWS + 2);
});

it("every foreign key leads an index", async () => {
  const { rows } = await sql`
    select t.name, exists (
      select 1 from pragma_index_list(t.name) i, pragma_index_info(i.name) c where c.seqno = 0 and c.name = k."from"
    ) as covered
    from sqlite_master t, pragma_foreign_key_list(t.name) k where t.type = 'table'`.execute(db());
  expect(rows.map(({ covered }) => covered)).toEqual(Array(7).fill(1));
});
