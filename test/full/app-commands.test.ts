import { beforeAll, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";
import { freePort } from "../support/processes.ts";

let app;
beforeAll(async () => {
  app = await generatedApp({ Race: "name!: string;" });
  for (const line of [
    "controller Report index summary",
    "service billing.InvoiceService",
    "interceptor Race",
    "filters Timing",
    "taglib Footer",
    "codec Slug",
    "command SignUp email age:Int? race:Race",
    "script send-reminders",
    "unit-test Pricing",
    "integration-test Race",
    "functional-test Race",
  ])
    await app.ok(`create-${line}`);
});

it("every artifact passes its checks and its test, with a JUnit report and coverage", async () => {
  await app.check();
  const { stdout } = await app.ok("test-app --unit --integration --coverage");
  expect(stdout).toMatch(/Test Files +15 passed[^]*All files/);
  expect(app.read("reports/junit.xml")).toMatch(/failures="0"[^]*InvoiceService/);
  expect(app.has("reports/coverage/index.html")).toBe(true);
});

it("a create- command never replaces another generator's file, and takes an override", async () => {
  const own = app
    .copy()
    .write("templates/artifacts/Codec.ts.hbs", "export const {{className}} = 1;");
  expect((await own.run("create-controller Race")).stderr).toContain(
    "RaceController.ts: already exists",
  );
  await own.ok("create-codec Hex");
  expect(own.read("app/codecs/HexCodec.ts")).toBe("export const HexCodec = 1;\n");
});

it("scripts and the console share the app's data", async () => {
  const own = app
    .copy()
    .write(
      "scripts/add.ts",
      'import { Race } from "../app/domain/Race.js";\nexport default async ([name = ""]: string[]) => {\n  return (await Race.create({ name })).id;\n};',
    );
  expect((await own.ok("run-script add Trot")).stdout).toBe("1\n");
  expect((await own.run("run-script add")).stderr).toMatch(
    /^error: scripts\/add\.ts:3:\d+: Race is not valid/,
  );
  expect((await own.run("run-script ad")).stderr).toContain("Did you mean add?");
  const input =
    'const race = await raceService.get(1)\nrace.name\nnothing\nawait Race.countBy({ name: "Trot" })\n';
  expect((await own.ok("console", { input })).stdout).toMatch(
    /^'Trot'\n[^]*nothing is not defined[^]*\n1\n$/,
  );
});

it("compile finds a renamed field; stats counts; clean keeps the data", async () => {
  const own = app.copy().classes({ Race: "title!: string;" }).write("data/development.db", "rows");
  expect(await own.run("compile")).toMatchObject({
    code: 1,
    stdout: expect.stringContaining("app/views/race/form.tsx"),
  });
  expect((await own.ok("stats")).stdout).toMatch(/Domain classes +1 +4\nControllers +2 /);
  await own.ok("clean");
  expect([
    own.has(".sangreal/cache"),
    own.has("data/development.db"),
    own.has(".sangreal/generated"),
  ]).toEqual([false, true, true]);
});

it("--watch runs the tests again when a class changes", async () => {
  const own = app.copy();
  const watching = own.start("test-app Race --unit --watch", { input: null });
  await watching.printed(/Waiting for file changes/);
  own.classes({ Race: "name?: string;" });
  await watching.printed(/FAIL.*name is required/);
  expect((await watching.stop()).code).not.toBe(undefined);
});

it("any folder of tests is a phase, and --inspect reaches its tests", async () => {
  const port = await freePort();
  const own = app.copy().write(
    "test/smoke/debugger.test.ts",
    `import { url } from "node:inspector";
    import { expect, it } from "vitest";
    it("is open", () => expect(url()).toContain("127.0.0.1:${port}"));`,
  );
  const { stdout } = await own.ok(`test-app --phase smoke --inspect --inspect-port ${port}`);
  expect(stdout).toMatch(/Test Files +1 passed \(1\)/);
  expect(await own.run("test-app --phase smok")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Did you mean smoke?"),
  });
});
