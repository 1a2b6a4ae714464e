import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { query, SERVERS } from "../support/databases.ts";
import { appOn, schemaIn } from "../support/migration-suite.ts";
import { SEARCHABLE } from "../support/search-suite.ts";

describe.each(["sqlite", "postgres", "mysql"])("on %s", (kind) => {
  let running;
  const server = () => running;
  beforeAll(async () => {
    running = await SERVERS[kind]();
  });
  afterAll(() => running.close());

  const RACE = "name!: string; city!: string;";

  /** What a search finds in an app that starts with that `dbCreate`, and whether it had an index. */
  async function search(app, dbCreate, type, text) {
    app.write(
      "scripts/find.ts",
      `import { ${type} } from "../app/domain/${type}.js";
        console.log("found", (await ${type}.list({ search: "${text}" })).length);`,
    );
    const env = { ...app.env, DB_CREATE: dbCreate };
    const { output } = await app.run("prod run-script scripts/find.ts", { env });
    return output;
  }
  const indexed = (count) =>
    expect.stringMatching(new RegExp(`^(?![^]*no full-text)[^]*found ${count}`));

  it("is made by a migration from the rows there, follows renames, and goes with the way down", async () => {
    const app = await appOn(server, { Race: RACE });
    await app.migrate();
    await query(app.url, "insert into race (name, city) values ('Trot', 'Zürich')");
    const plain = await schemaIn(app.url);
    app.classes({ Race: RACE + SEARCHABLE });
    expect(await search(app, "validate", "Race", "zur")).toContain(
      "race has no full-text index on name, city",
    );
    expect(await search(app, "none", "Race", "zur")).toMatch(/reads every row[^]*found 1/);

    await app.migrate("search");
    expect(app.read("migrations/0002_search.ts")).toMatch(
      /addToSearch\("race", \["name", "city"\]\)[^]*removeFromSearch\("race", \["name", "city"\]\)/,
    );
    expect(await search(app, "validate", "Race", "zur")).toEqual(indexed(1));
    expect(await schemaIn(app.url)).toEqual(plain);

    app.remove("app/domain");
    app.classes({
      Contest: `name!: Text; town!: string; motto = "faster"; ${SEARCHABLE}
        static constraints = { town: { unique: true, ignoreCase: true } };
        static mapping = { motto: { index: true } };`,
    });
    await app.migrate("rename --rename Race=Contest --rename Race.city=town");
    await query(app.url, "insert into contest (name, town) values ('Trek', 'Zurzach')");
    expect(await search(app, "validate", "Contest", "tr zur fast")).toEqual(indexed(2));
    await app.expectFreshSchema();

    await app.ok("prod migrate --rollback --allow-data-loss", { env: app.env });
    await app.ok("prod migrate --rollback", { env: app.env });
    expect(await schemaIn(app.url)).toEqual(plain);
    expect(await leftovers(kind, app.url)).toEqual([]);
  });

  it("is kept by dbCreate update, and is nothing to import-database", async () => {
    const key = 'static mapping = { id: { generator: "uuid" } };';
    const app = await appOn(server, { Race: RACE + key + SEARCHABLE });
    await search(app, "update", "Race", "zur");
    await query(app.url, "insert into race (id, name, city) values ('a', '12', 'Zürich')");
    app.classes({ Race: `name!: Int; city!: Text; motto = "faster"; ${key}${SEARCHABLE}` });
    await app.ok("rename-property Race city town");
    expect(await search(app, "update", "Race", "zur fast")).toEqual(indexed(1));

    const other = await appOn(server, {});
    const { output } = await other.ok(["import-database", app.url]);
    expect(output + other.read("app/domain/Race.ts")).not.toMatch(/sangreal_?search/i);

    app.edit("app/domain/Race.ts", SEARCHABLE, "");
    expect(await search(app, "update", "Race", "üri")).toEqual(indexed(1));
    expect(await leftovers(kind, app.url)).toEqual([]);
  });
});

function leftovers(kind, url) {
  const names =
    kind === "sqlite"
      ? "select name from sqlite_master"
      : `select column_name as name from information_schema.columns
           where table_schema = ${kind === "mysql" ? "database()" : "current_schema()"}`;
  return query(url, `select name from (${names}) as listed where name like 'sangreal_search%'`);
}
