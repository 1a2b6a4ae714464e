import { setTimeout } from "node:timers/promises";
import { afterEach, beforeAll, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";
import { eventually } from "../support/processes.ts";

const FORM = "app/views/race/form.tsx";
const SERVICE = "app/services/RaceService.ts";
const NOTES = "app/generated/race/notes.md";

let original;
beforeAll(async () => {
  original = await generatedApp({ Race: "name!: string;" });
});

let running;
afterEach(() => running?.stop());

async function watched() {
  const app = original.copy();
  running = app.start("generate-all * --watch");
  await running.printed(/Watching/);
  const holds = (file, text) =>
    eventually(
      () => app.has(file) && app.read(file).includes(text),
      () => running.result.output,
    );
  return { app, holds };
}

it("follows classes, outlives a half-edited one, lets other commands in, and stops on Ctrl-C", async () => {
  const { app, holds } = await watched();
  app.classes({ Race: "name!: string; city!:" });
  await running.printed(/Race\.ts:\d+:\d+.*syntax error/);
  app.classes({ Race: "name!: string; city!: string;" });
  await holds(FORM, "city");
  expect((await app.ok("create-domain-class Club name:string")).stderr).toBe("");
  await holds("app/views/club/form.tsx", "name");
  await app.ok("generate-all * --check");
  const { code, stdout } = await running.stop("SIGINT");
  expect(code).toBe(0);
  expect(stdout.match(/up to date|identical/g)).toEqual(["up to date"]);
});

it("uses no stale template, partial, helper or Prettier setting", async () => {
  const { app, holds } = await watched();
  app.write("templates/helpers.js", 'export const mark = () => "first";');
  app.write("templates/partials/heading.hbs", "About {{className}}");
  app.write("templates/scaffolding/notes.md.hbs", "{{> heading}} {{mark}}\n");
  await holds(NOTES, "About Race first");
  app.edit("templates/partials/heading.hbs", "About", "On");
  await holds(NOTES, "On Race first");
  app.edit("templates/helpers.js", "first", "second");
  await holds(NOTES, "On Race second");
  app.remove(".prettierrc.json");
  app.write("prettier.config.js", "export default { singleQuote: true };");
  await holds(SERVICE, "from '");
  app.edit("prettier.config.js", "true", "false");
  await holds(SERVICE, 'from "');
});

it("reports a conflict, leaves that file alone, and writes it when the conflict is gone", async () => {
  const { app, holds } = await watched();
  app.write("templates/scaffolding/notes.md.hbs", "Generated\n");
  await holds(NOTES, "Generated");
  app.write(NOTES, "Mine\n");
  app.write("templates/scaffolding/notes.md.hbs", "Theirs\n");
  await running.printed(/Decide with: sangreal generate-all Race/);
  app.classes({ Race: "name!: string; city!: string;" });
  await holds(FORM, "city");
  expect(app.read(NOTES)).toBe("Mine\n");
  app.write(NOTES, "Generated\n");
  app.edit(FORM, /$/, "\n");
  await holds(NOTES, "Theirs");
  expect(running.result.stdout.match(/conflict +\S+notes/g)).toHaveLength(2);
});

it.each(["emptied", "moved away"])(
  "waits for files that are %s before they are written",
  async (how) => {
    const { app, holds } = await watched();
    const template = "templates/scaffolding/notes.md.hbs";
    app.write(template, "Generated\n");
    await holds(NOTES, "Generated");
    for (const [file, from, to, output] of [
      [template, "Generated", "Changed", NOTES],
      ["app/domain/Race.ts", "name!", "title?: string; name!", FORM],
    ]) {
      const text = app.read(file).replace(from, to);
      if (how === "emptied") app.write(file, "");
      else app.remove(file);
      await setTimeout(40);
      app.write(file, text);
      await holds(output, to.slice(0, 5));
    }
    expect(running.result.output).not.toMatch(/remove|warning|error/);
  },
);

it("follows a view that was renamed, as generate-all does", async () => {
  const { app, holds } = await watched();
  const renamed = "app/views/race/fields.tsx";
  app.write(renamed, app.read(FORM)).remove(FORM);
  for (const view of ["create", "edit"])
    app.edit(`app/views/race/${view}.tsx`, "./form.js", "./fields.js");
  app.classes({ Race: "name!: string; city!: string;" });
  await holds(renamed, "city");
});

it.each([
  "generate-all * --watch --force",
  "generate-all * --watch --check",
  "prod run-app --generate",
])("refuses %s", async (line) => expect((await original.run(line)).code).toBe(2));
