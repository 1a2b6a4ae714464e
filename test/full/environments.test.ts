import { expect, it } from "vitest";
import { blankApp, Folder } from "../support/app.ts";
import { start } from "../support/processes.ts";

const env = { APP_SECRET: "x".repeat(32) };

it("production refuses create-drop, and an unknown environment is named", async () => {
  const app = blankApp().edit("config/application.ts", '"migrate"', '"create-drop"');
  expect(await app.run("prod run-app --port 0", { env })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('production refuses dbCreate "create-drop"'),
  });
  expect((await app.run("migrate", { env: { APP_ENV: "prodution" } })).stderr).toContain(
    "Did you mean production?",
  );
});

it("invalid seed data is reported by line and field", async () => {
  const app = blankApp().classes({ Race: "name!: string;" });
  app.write(
    "app/bootstrap.ts",
    'import { Race } from "./domain/Race.js";\nexport default async () => {\n  await Race.create({ name: "" });\n};',
  );
  await app.ok("create-migration");
  expect((await app.run("prod run-app --port 0", { env })).stderr).toMatch(
    /app\/bootstrap\.ts:3:\d+: invalid seed data.*\n +name: Name cannot be blank\. \(blank\)/,
  );
});

it("create-migration never guesses, and checks what it is told", async () => {
  const app = blankApp().classes({ Race: "name!: string; city!: string;" });
  await app.ok("dbm-gorm-diff");
  expect((await app.ok("create-migration")).stdout).toContain("up to date");
  const before = app.classes({ Race: "name!: string; laps!: Int;" }).snapshot();
  for (const [flags, code, message] of [
    ["--check", 1, "ahead of the migrations"],
    ["--fill Race.laps=1", 1, "race.city would be dropped with its data"],
    ["--allow-data-loss", 1, "Race.laps is required"],
    ["--allow-data-loss --fill Race.laps=many", 2, '"many" does not suit Race.laps'],
    ["--rename Race.cty=laps", 2, "Did you mean Race.city?"],
    ["--rename Race.city=lapz", 2, "Did you mean Race.laps?"],
  ]) {
    expect(await app.run(`create-migration ${flags}`)).toMatchObject({
      code,
      stderr: expect.stringContaining(message),
    });
  }
  expect(app.snapshot()).toEqual(before);
  await app.ok("create-migration by-hand --empty");
  await app.check();
});

it("the package rolls back over rows only when told to, even by SQL", async () => {
  const app = blankApp().classes({ Race: "name?: string;" });
  await app.ok("create-migration");
  app.write(
    "migrations/0002_seed.ts",
    `import { sql } from "kysely";
export const up = (db) => sql\`insert into race (name) values ('Trot')\`.execute(db);
export const down = (db) => sql\`delete from race\`.execute(db);`,
  );
  await app.ok("package");
  const options = { cwd: app.root, env: { DATABASE_URL: "sqlite:races.db" } };
  const migrate = (...flags) =>
    start(process.execPath, ["dist/server.js", "migrate", ...flags], options).done;
  expect((await migrate()).stdout).toContain("applied  0002_seed");
  expect((await migrate("--rollback")).stderr).toContain("would drop the rows of race");
  expect((await migrate("--rollback", "--allow-data-loss")).stdout).toContain("undone  0002_seed");
});

it("migrate says how to adopt a database that update has kept", async () => {
  const app = blankApp().classes({ Race: "name!: string;" });
  await (await app.serve()).stop();
  await app.ok("create-migration");
  expect((await app.ok("migrate")).stderr).toContain("migrate --fake");
  expect((await app.ok("migrate --fake")).stdout).toContain("recorded  0001_initial");
});

it("migrate does not advise adopting a database that lacks a full-text index", async () => {
  const app = blankApp().classes({ Race: "name!: string;" });
  await (await app.serve()).stop();
  await app.classes({ Race: "name!: string; static searchable = true;" }).ok("create-migration");
  const { code, stderr } = await app.run("migrate", { env: { DB_CREATE: "migrate" } });
  expect([code, stderr]).toEqual([1, expect.stringContaining("already exists")]);
  expect(stderr).not.toContain("--fake");
});

it.each(["postgres", "mysql"])(
  "an app for %s has a compose file, and tests that need no server",
  async (kind) => {
    const folder = new Folder();
    await folder.ok(`create-app shop --database ${kind} --no-install --no-git`);
    const app = folder.inner("shop");
    expect(app.read("compose.yaml")).toContain(`DATABASE_URL: ${kind}://shop:`);
    await app.check();
    await app.ok("test-app");
  },
);
