import { symlinkSync } from "node:fs";
import { beforeAll, expect, it } from "vitest";
import { Folder } from "../support/app.ts";
import { fault, pendingChange } from "../support/pending-change.ts";

let pending, finished;
beforeAll(async () => {
  ({ pending, finished } = await pendingChange());
});

it.each(["writeFileSync:3", "renameSync:1", "renameSync:4", "renameSync:16", "renameSync:22"])(
  "a full disk at %s changes nothing",
  async (moment) => {
    const app = pending.copy();
    expect(await app.run("generate-all *", fault(`full:${moment}`))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("no space left"),
    });
    expect(app.snapshot()).toEqual(pending.snapshot());
  },
);

it("commands started together take turns", async () => {
  const app = pending.copy();
  await Promise.all(
    ["generate-all *", "generate-views Race", "generate-tests *", "generate-all Lap"].map((line) =>
      app.ok(line),
    ),
  );
  expect(app.snapshot()).toEqual(finished.snapshot());
});

it("does not follow a link out of the app", async () => {
  const [app, outside] = [pending.copy(), new Folder()];
  symlinkSync(outside.root, app.path("app/views/lap"), "junction");
  expect((await app.run("generate-all Lap")).stderr).toContain(
    'refusing to write to "app/views/lap/',
  );
  expect(outside.snapshot()).toEqual({});
});

it.each([
  ['{ "semi": false, }', "the Prettier settings cannot be read"],
  ['{ "printWidth": "80" }', "Invalid printWidth"],
])("the Prettier settings %s are refused once, and change nothing", async (settings, cause) => {
  const app = pending.copy().write(".prettierrc.json", settings);
  const before = app.snapshot();
  const { code, stderr } = await app.run("generate-all *");
  expect([code, stderr.split(cause).length - 1]).toEqual([1, 1]);
  expect(stderr).not.toContain("--verbose");
  expect(app.snapshot()).toEqual(before);
});

it("after a run that changed nothing, every kind of change is still noticed", async () => {
  const app = finished.copy();
  const service = "app/services/RaceService.ts";
  for (const [change, expected] of [
    [() => app.write(".prettierrc.json", '{ "singleQuote": true }'), "from 'sangreal'"],
    [() => app.edit("app/domain/Race.ts", "open = true;", "lap?: Race;"), "lap"],
    [
      () => app.write("templates/scaffolding/Service.ts.hbs", "// Ours: {{className}}"),
      "Ours: Race",
    ],
    [() => app.edit("templates/scaffolding/Service.ts.hbs", "Ours", "Mine"), "Mine: Race"],
  ]) {
    expect((await app.ok("generate-service Race")).stdout).toContain("identical");
    change();
    await app.ok("generate-service Race");
    expect(app.read(service)).toContain(expected);
  }
});
