import { describe, expect, it } from "vitest";
import { query } from "./databases.ts";
import { appOn, schemaIn } from "./migration-suite.ts";

const ticket = (state, tags) => ({ Ticket: `state: ${state} = "open"; tags!: (${tags})[];` });
const tickets = async ({ url }) =>
  (await query(url, "select state, tags from ticket order by id")).map(({ state, tags }) =>
    [state, ...JSON.parse(tags)].join(" "),
  );

/** Renames and merges, on every database. `server()` gives one that makes new databases. */
export function renameSuite(server) {
  describe("renames and merges", () => {
    it("carry a renamed value through a choice and a list, and back", async () => {
      const app = await appOn(server, ticket('"open" | "closed"', '"bug" | "idea" | "old"'));
      await app.migrate();
      await query(
        app.url,
        `insert into ticket (state, tags) values ('closed', '["old","bug","idea"]'), ('open', '[]')`,
      );
      await app
        .classes(ticket('"open" | "done"', '"defect" | "idea"'))
        .migrate(
          "--rename Ticket.state:closed=done --rename Ticket.tags:bug=defect --allow-data-loss",
        );
      expect(await tickets(app)).toEqual(["done defect idea", "open"]);
      await app.expectFreshSchema();
      await app.ok("prod migrate --rollback", { env: app.env });
      expect(await tickets(app)).toEqual(["closed bug idea", "open"]);
    });

    it.each(["before", "after"])(
      "reach development when it first sees the new names %s the migration is written",
      async (moment) => {
        const classes = (race, city, closed) => ({
          [race]: `${city}!: string; state!: "open" | "${closed}"; sponsors!: HasMany<Sponsor>; static constraints = { ${city}: { unique: true } };`,
          Sponsor: "",
          Lap: `race!: BelongsTo<${race}>;`,
        });
        const app = await appOn(server, classes("Race", "city", "closed"));
        const start = () => app.ok("run-script nothing", { env: app.env });
        app.write("scripts/nothing.ts", "export {};\n");
        await app.ok("create-migration");
        await start();
        await query(
          app.url,
          "insert into race (city, state) values ('Duck', 'closed')",
          "insert into lap (race_id) values (1)",
          "insert into sponsor (version) values (0)",
          "insert into race_sponsors values (1, 1)",
        );
        app.remove("app/domain");
        app.classes(classes("Contest", "town", "done"));
        if (moment === "before") await start();
        await app.ok(
          "create-migration --rename Race=Contest --rename Race.city=town --rename Race.state:closed=done",
        );
        if (moment === "before") await start();
        else await app.ok("migrate", { env: app.env });
        expect(
          await query(app.url, "select town, state from contest join lap on race_id = contest.id"),
        ).toEqual([{ town: "Duck", state: "done" }]);
        expect(await query(app.url, "select * from contest_sponsors")).toEqual([
          { contest_id: 1, sponsor_id: 1 },
        ]);
        if (moment === "after") await app.expectFreshSchema();
      },
    );

    it("bring a database at either branch, and a new one, to one schema", async () => {
      const ours = await appOn(server, { Book: "title!: string;", Room: "" });
      await ours.ok("create-migration");
      const theirs = ours.copy();
      const [second, third] = [await server().create(), await server().create()];
      const migrate = (app, url) =>
        app.ok("prod migrate", { env: { ...ours.env, DATABASE_URL: url } });
      await ours
        .classes({ Book: "name!: string; isbn?: string; pages?: Int;" })
        .migrate("isbn --rename Book.title=name");
      await theirs
        .classes({ Book: "title!: string; pages?: Int; shelf?: Int;" })
        .ok("create-migration shelf");
      await theirs
        .classes({ Book: "title!: string; pages?: Int; shelf?: Int; room?: Room;", Room: "" })
        .ok("create-migration room");
      await migrate(theirs, second);
      await query(second, "insert into book (title, shelf, pages) values ('Emma', 4, 474)");
      for (const name of ["0002_shelf", "0003_room"])
        for (const file of [`migrations/${name}.ts`, `migrations/snapshots/${name}.json`])
          ours.write(file, theirs.read(file));
      ours.classes({
        Book: "name!: string; isbn?: string; pages?: Int; shelf?: Int; room?: Room;",
        Room: "",
      });

      await ours.migrate("--merge");
      await ours.expectFreshSchema();
      for (const url of [second, third]) {
        await migrate(ours, url);
        expect(await schemaIn(url)).toEqual(await schemaIn(ours.url));
      }
      expect(await query(second, "select name, shelf from book")).toEqual([
        { name: "Emma", shelf: 4 },
      ]);
      // Both branches added the pages, which stay while either's migration does.
      await ours.ok("prod migrate --rollback 3", { env: { ...ours.env, DATABASE_URL: second } });
      expect(await query(second, "select pages from book")).toEqual([{ pages: 474 }]);
    });
  });
}
