import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { blankApp } from "../support/app.ts";
import { query, SERVERS } from "../support/databases.ts";
import { appOn, schemaIn } from "../support/migration-suite.ts";

const NAMES = ["title", "total", "note", "day"];

/** `indexOf` gives each property's `index`. */
function sales(
  indexOf,
  properties = "title!: string; total!: Decimal; note?: Text; day?: LocalDate;",
) {
  const mapping = NAMES.map((name) => `${name}: { index: ${indexOf(name)} }`);
  return { Sale: `${properties} static mapping = { ${mapping} };` };
}

/** The very indexes that `index: true` made in 0.1. */
const RELEASED = sales((name) => `"ix__sale__${name}"`);
const CURRENT = sales(() => true);
const ROWS =
  "insert into sale (title, total) values ('fig', '9.5'), ('Éclair', '10'), ('Zest', '-1')";

describe.each(Object.keys(SERVERS))("%s", (kind) => {
  let server;
  beforeAll(async () => {
    server = await SERVERS[kind]();
  });
  afterAll(() => server.close());

  const indexesIn = async ({ url }) =>
    (await schemaIn(url)).flatMap((line) => / index (\w+)/.exec(line)?.[1] ?? []);

  /** Starts the app, and gives the ids that each query lists. */
  async function listed(app, line, ...queries) {
    const running = await app.serve({ env: app.env }, `${line} --port 0`);
    const ids = [];
    for (const each of queries) {
      const { items } = await (await running.fetch(`/api/sale?${each}`)).json();
      ids.push(items.map(({ id }) => id).join());
    }
    await running.stop();
    return ids;
  }

  async function expectOrder(app, line) {
    expect(await listed(app, line, "sort=title", "sort=total", "total.from=9.50")).toEqual([
      "2,1,3",
      "3,1,2",
      "1,2",
    ]);
  }

  it("an app with the indexes of 0.1 works, and gets the new ones from a migration", async () => {
    const app = await appOn(() => server, RELEASED);
    await app.ok("generate-all Sale");
    await app.migrate();
    await query(app.url, ROWS);
    const released = await schemaIn(app.url);
    app.classes(CURRENT);
    await expectOrder(app, "prod run-app");
    expect((await app.ok("package")).stderr).toContain("the migrations lack some indexes");

    await app.migrate();
    expect(await indexesIn(app)).toEqual([
      "ix__sale__title",
      "ixs__sale__day__id__optional_value",
      "ixs__sale__note__id__optional_text",
      "ixs__sale__title__id__text",
      "ixs__sale__total__id__decimal",
    ]);
    await expectOrder(app, "prod run-app");
    await app.ok("prod migrate --rollback", { env: app.env });
    expect(await schemaIn(app.url)).toEqual(released);
  });

  it("migrations keep them through new columns, new types and renames", async () => {
    const app = await appOn(() => server, CURRENT);
    await app.migrate();
    await query(app.url, ROWS);
    app.classes(
      sales(
        () => true,
        "title!: Text; total?: Decimal; note?: string; day?: LocalDate; paid = false;",
      ),
    );
    await app.migrate();
    await app.ok("rename-property Sale total amount");
    await app.ok("rename-class Sale Deal");
    await app.ok("prod migrate", { env: app.env });
    await app.expectFreshSchema();
    expect(await indexesIn(app)).toContain("ixs__deal__amount__id__optional_decimal");
    expect(await query(app.url, "select title from deal where id = 2")).toEqual([
      { title: "Éclair" },
    ]);
  });

  it("dbCreate update makes them, and import-database reads them back", async () => {
    const app = await appOn(() => server, RELEASED);
    await app.ok("generate-all Sale");
    await listed(app, "run-app");
    await query(app.url, ROWS);
    await expectOrder(app.classes(CURRENT), "run-app");
    await app.expectFreshSchema();

    const imported = blankApp();
    expect((await imported.ok(["import-database", app.url])).stdout).not.toContain("ixs__");
    for (const name of NAMES)
      expect(imported.read("app/domain/Sale.ts")).toMatch(
        new RegExp(`${name}: \\{[^}]*index: true`),
      );
  });
});
