import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "../support/app.ts";
import { accessibilityFaults, launchBrowser } from "../support/browser.ts";
import { WITH_PGBOUNCER } from "../support/databases.ts";
import { execute, succeeding } from "../support/processes.ts";

let app;

beforeAll(async () => {
  app = await generatedApp({
    Club: "name!: string;",
    Race: `name!: string; day?: LocalDate; start?: Date; fee?: Decimal; club?: Club;
      static constraints: Constraints<Race> = { name: { unique: true } };`,
    "Relay extends Race": "legs!: Int;",
  });
  app.write("races.csv", "Name;Day;Fee\nTurkey Trot;03/04/2030;12,50\nLäuferfest;05/06/2030;7\n");
});

it.each(["postgres", "mysql"])("%s takes all rows or none", async (kind) => {
  const server = await WITH_PGBOUNCER[kind]();
  try {
    const environments = { test: { dataSource: { url: await server.create() } } };
    const { Club, Race, Relay, reset } = await app.load((config) => ({ ...config, environments }));
    await reset();
    const headers = { "content-type": "text/csv" };
    const send = async (body) =>
      (await client.send("/api/race/import", { method: "POST", body, headers })).json;
    await Club.create({ name: "Owls" });
    const { errors } = await send("name,club\nA,Owls\nA,Owls\nB,Nobody");
    expect(errors).toMatchObject([
      { line: 3, code: "unique" },
      { line: 4, code: "notFound" },
    ]);
    expect(await Race.count()).toBe(0);

    await send("name,club,fee,start\nA,Owls,1.234,4 March 2030 2:30 PM");
    const relay = await Relay.create({ name: "Relay", legs: 4 });
    const { body } = await client.get("/race/export");
    expect(await send(body.replace("Relay", "Ekiden"))).toMatchObject({ unchanged: 1, updated: 1 });
    expect(await Relay.get(relay.id)).toMatchObject({ name: "Ekiden", legs: 4 });
  } finally {
    await server.close();
  }
});

it("the pages lead from a doubt to the imported rows, and are accessible", async () => {
  const [server, browser] = await Promise.all([app.serve(), launchBrowser()]);
  try {
    const page = await browser.newPage({ bypassCSP: true });
    const press = async (name) => {
      expect(await accessibilityFaults(page)).toEqual([]);
      await Promise.all([page.waitForEvent("load"), page.getByRole("button", { name }).click()]);
    };
    await page.goto(`${server.address}/race/import`);
    await page.getByLabel("CSV file").setInputFiles(app.path("races.csv"));
    await press("Preview");
    await page.getByLabel("Date order").selectOption("dmy");
    await press("Preview");
    await press("Import");
    expect(await page.locator("main").innerText()).toMatch(/New: 2.*Apr 3, 2030/s);
  } finally {
    await browser.close();
    await server.stop();
  }
});

it("a package checks a file", async () => {
  await app.ok("create-migration initial");
  await app.ok("package");
  const run = (...args) =>
    succeeding(execute(process.execPath, [join("dist", "server.js"), ...args], { cwd: app.root }));
  await run("migrate");
  const { stdout } = await run("import-data", "Race", "races.csv", "--date-order=mdy", "--dry-run");
  expect(stdout).toContain("2 new, 0 changed, 0 unchanged. Nothing was saved.");
});
