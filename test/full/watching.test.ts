import { expect, it, onTestFinished } from "vitest";
import { generatedApp } from "../support/app.ts";
import { eventually } from "../support/processes.ts";

const COUNT = 50;

/** Each class refers to the one before it, so that a change can reach far. */
const chain = Array.from({ length: COUNT - 4 }, (_, n) => [
  `Part${n}`,
  `name!: string; ${n % 5 === 0 ? "" : `earlier!: Part${n - 1};`}`,
]);
const CLASSES = {
  ...Object.fromEntries(chain),
  Race: "name!: string;",
  "Relay extends Race": "legs!: Int;",
  Invoice: "number!: string; lines!: HasMany<Line>;",
  Line: "invoice!: BelongsTo<Invoice>; quantity!: Int;",
};
const INLINE = `${CLASSES.Invoice} static constraints: Constraints<Invoice> = { lines: { widget: "inline" } };`;

it(`gives the files of a full run after each kind of change, among ${COUNT} classes`, async () => {
  const watched = await generatedApp(CLASSES);
  const reference = watched.copy();
  const running = watched.start("generate-all * --watch");
  onTestFinished(() => running.stop());
  await running.printed(/Watching/);

  const saving = (name, from, to) => (app) => app.edit(`app/domain/${name}.ts`, from, to);
  const changes = {
    "a property": saving("Part7", "name!", "note?: string; name!"),
    "a parent's property": saving("Race", "name!", "city!: string; name!"),
    "a supplier that is unique": saving(
      "Part0",
      "name!: string;",
      "name!: boolean; static constraints = { name: { unique: true } };",
    ),
    "rows in a form": (app) => app.classes({ Invoice: INLINE, Line: CLASSES.Line }),
    "a property of those rows": saving("Line", "quantity!", "item!: string; quantity!"),
    "an edited view": (app) =>
      saving(
        "Line",
        "item!",
        "unit?: string; item!",
      )(app.edit("app/views/line/form.tsx", '"item"', '"item" label="Mine"')),
    "a new subclass": (app) => app.classes({ "Sprint extends Race": "metres!: Int;" }),
    "files that a checkout removed": (app) => {
      app.remove(".sangreal/generated/Part9.json");
      app.remove("app/services/Part9Service.ts");
      saving("Part20", "name!", "note?: string; name!")(app);
    },
    "the settings of one folder": (app) =>
      saving(
        "Part30",
        "name!",
        "note?: string; name!",
      )(app.write("app/services/.prettierrc", '{ "semi": false }')),
  };
  for (const [name, change] of Object.entries(changes)) {
    change(reference);
    await reference.ok("generate-all *");
    const expected = reference.snapshot();
    const differing = () => {
      const found = watched.snapshot();
      return Object.keys({ ...found, ...expected }).filter(
        (file) => found[file] !== expected[file],
      );
    };
    change(watched);
    await eventually(
      () => differing().length === 0,
      () => `after ${name}: ${differing().join(", ")}\n${running.result.output}`,
    );
  }
});

it("run-app --generate shows a new class and an overridden template", async () => {
  const app = (await generatedApp({ Race: "name!: string;" })).classes({ Club: "name!: string;" });
  await app.ok("install-templates views/index.tsx");
  const running = await app.serve({}, "run-app --port 0 --generate");
  onTestFinished(() => running.stop());
  expect((await running.fetch("/club")).status).toBe(200);
  app.edit("templates/scaffolding/views/index.tsx.hbs", "</Layout>", "<p>Ours</p></Layout>");
  await eventually(
    async () => (await (await running.fetch("/race")).text()).includes("<p>Ours</p>"),
    () => running.result.output,
  );
  expect((await running.stop("SIGINT")).code).toBe(0);
});
