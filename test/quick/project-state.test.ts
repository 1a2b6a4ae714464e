import { symlinkSync } from "node:fs";
import { beforeAll, expect, it } from "vitest";
import { Folder, generatedApp } from "../support/app.ts";

const fault = (spec) => ({
  env: {
    DISK_FAULT: spec,
    NODE_OPTIONS: `--import=${new URL("../support/disk-fault.mjs", import.meta.url)}`,
  },
});

let pending, finished;
beforeAll(async () => {
  pending = (await generatedApp({ Race: "name!: string;" })).edit(
    "app/views/race/form.tsx",
    '"name"',
    '"name" label="Mine"',
  );
  finished = pending.classes({ Race: "name!: string; open = true;", Lap: "" }).copy();
  await finished.ok("generate-all *");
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

it.each(["writeFileSync:3", "renameSync:4", "renameSync:16", "renameSync:22"])(
  "a kill at %s is undone by the next command",
  async (moment) => {
    const app = pending.copy();
    expect((await app.run("generate-all *", fault(`kill:${moment}`))).code).toBe("SIGKILL");
    const [before, after] = [pending.snapshot(), finished.snapshot()];
    for (const [file, text] of Object.entries(app.snapshot()))
      expect([before[file], after[file]]).toContain(text);
    await app.ok("generate-all * --dry-run");
    expect(app.snapshot()).toEqual(before);
    await app.ok("generate-all *");
    expect(app.snapshot()).toEqual(after);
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
