import { readdirSync } from "node:fs";
import { join } from "node:path";
import fs from "fs-extra";
import { describe, expect, it, onTestFinished } from "vitest";
import * as visit from "../releases/0.1.0/visit.js";
import { restoreDatabase } from "../releases/database.js";
import { blankApp, Folder } from "../support/app.ts";
import { accessibilityFaults, launchBrowser } from "../support/browser.ts";
import { SERVERS } from "../support/databases.ts";
import { execute, succeeding } from "../support/processes.ts";
import { CHECKOUT, CLI } from "../support/scratch.ts";

const password = "correct horse";
const basic = (name) => ({ authorization: `Basic ${btoa(`${name}:${password}`)}` });

/** Follows "Adding tenants to an app with data" in the manual. */
async function addTenants(app, scoped) {
  const [, lines] = fs
    .readFileSync(join(CHECKOUT, "docs/tenants.md"), "utf8")
    .match(/```ts\n(await sql[^]*?)```/);
  await app.ok("security-quick-start --tenant Company");
  await app.ok("create-migration");
  const newest = readdirSync(app.path("migrations")).findLast((name) => name.endsWith(".ts"));
  app
    .edit(`migrations/${newest}`, /^}$/m, () => `${lines}}`)
    .edit(`migrations/${newest}`, /^/, 'import { sql } from "kysely";\n')
    .edit(`app/domain/${scoped}.ts`, /^/, 'import type { Company } from "./Company.js";\n')
    .edit(
      `app/domain/${scoped}.ts`,
      "extends Domain {",
      '$&\n  company!: Company;\n  static scopedBy = "company";',
    );
  await app.ok(`create-migration --fill ${scoped}.company=1`);
}

async function serve(app, options, args) {
  const server = await app.serve(options, args);
  onTestFinished(() => server.stop());
  const total = async (path, headers) =>
    (await (await server.fetch(path, { headers })).json()).total;
  return { ...server, total };
}

describe("tenants are added to an app with data", () => {
  it.each(Object.keys(SERVERS))("on %s", async (kind) => {
    const database = await SERVERS[kind]();
    onTestFinished(() => database.close());
    const env = { ...visit.environment, DATABASE_URL: await database.create() };
    const app = blankApp().classes({ Invoice: "number!: string;" });
    const createUser = (line) =>
      app.ok(`prod create-user ${line} --password-stdin`, { env, input: password });
    app.write(
      "scripts/fill.ts",
      'import { Invoice } from "../app/domain/Invoice.js";\nawait Invoice.create({ number: "1" });\n',
    );
    await app.ok("security-quick-start");
    await app.ok("create-migration");
    await app.ok("prod migrate", { env });
    await app.ok("prod run-script fill", { env });
    await createUser("ada --permission invoice:*");

    await addTenants(app, "Invoice");
    await app.ok("generate-all *");
    await app.ok("prod migrate", { env });
    await createUser("bo --tenant Globex --role company-member");
    const { total } = await serve(app, { env }, "prod run-app --port 0");
    expect(await total("/api/invoice", basic("Ada"))).toBe(1);
    expect(await total("/api/invoice", basic("bo"))).toBe(0);
  });

  it("that 0.1.0 made, whose package then creates users in tenants", async () => {
    const env = visit.environment;
    const app = new Folder();
    fs.copySync(join(CHECKOUT, "test/releases/0.1.0/bookshop"), app.root);
    app.write(JSON.parse(app.read("package.json")).dependencies.sangreal.replace("file:", ""), "");
    restoreDatabase("0.1.0", app.path("data/production.db"));
    await app.ok("upgrade --no-install");
    await addTenants(app, "Shelf");
    await app.ok("generate-all *");
    await app.ok("package");
    const packaged = (line) =>
      succeeding(
        execute(process.execPath, ["dist/server.js", ...line.split(" ")], {
          cwd: app.root,
          env,
          input: password,
        }),
      );
    const createUser = async (line) =>
      (await packaged(`create-user ${line} --role company-member --password-stdin`)).output;
    await packaged("migrate");
    expect(await createUser("ada --tenant Acme")).toContain("of the Company Acme");
    expect(await createUser("bo --tenant Globex")).toContain("of the new Company Globex");
    const { total } = await serve(app, { env }, "prod run-app --port 0");
    expect(await total("/api/shelf", basic("ada"))).toBeGreaterThan(0);
    expect(await total("/api/shelf", basic("bo"))).toBe(0);
  });
});

it("a rest-api app with a prefix and its own tenant class passes its checks and tests", async () => {
  const parent = new Folder();
  const args = [CLI, "create-app", "api", "--profile", "rest-api", "--no-install", "--no-git"];
  await succeeding(execute(process.execPath, args, { cwd: parent.root }));
  const app = parent.inner("api").classes({ SportsClub: "title!: string; city?: string;" });
  await app.ok("security-quick-start --prefix Auth --tenant SportsClub --signup");
  await app.ok("generate-all *");
  await app.check();
  await app.ok("test-app");
  expect(app.read("reports/junit.xml")).toContain("makes a tenant and its owner");
});

it("a visitor signs up and adds a colleague in a browser", async () => {
  const app = blankApp();
  await app.ok("security-quick-start --tenant Company --signup");
  const { address } = await serve(app);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();

  await page.goto(`${address}/auth/signup`);
  await page.getByLabel("Company").fill("Acme");
  await page.getByLabel("Username").fill("ada");
  for (const input of await page.locator("[type=password]").all()) await input.fill(password);
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.getByRole("button", { name: "Sign up" }).click();
  await page.waitForURL(`${address}/`);

  await page.goto(`${address}/user/create`);
  await page.getByLabel("Username").fill("bo");
  await page.getByLabel("company-member").check();
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.getByRole("button", { name: "Create" }).click();
  await page.waitForURL(/user\/show/);
  expect(await page.locator("main").innerText()).toContain("company-member");
});
