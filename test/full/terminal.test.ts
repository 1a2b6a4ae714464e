import { describe, expect, it } from "vitest";
import { Folder, generatedApp } from "../support/app.ts";
import { CTRL_C, DOWN, ENTER, inTerminal } from "../support/terminal.ts";

describe("on a terminal", () => {
  it("missing arguments are asked for", async () => {
    const folder = new Folder();
    const creating = inTerminal(folder, "create-app --no-install --no-git");
    await creating.answer("Name of the app", "shop", ENTER);
    await creating.answer("Kind of app", DOWN, ENTER);
    await creating.answer("Database", ENTER);
    expect((await creating.done).code).toBe(0);

    const app = folder.inner("shop");
    const naming = inTerminal(app, "create-domain-class");
    await naming.answer("Name of the class", "item", ENTER);
    await naming.answer("Fields", "price:Decimal", ENTER);
    await naming.done;
    const generating = inTerminal(app, "generate-all");
    await generating.answer("Domain class", ENTER);
    await generating.done;
    expect([app.read("test/fixtures/Item.ts"), app.has("app/views")]).toEqual([
      expect.stringContaining("price"),
      false,
    ]);
  });

  it("a clash can be looked at, abandoned or decided", async () => {
    const form = "app/views/race/form.tsx";
    const app = (await generatedApp({ Race: "name!: string;" }))
      .edit(form, '"name"', '"name" label="Mine"')
      .classes({ Race: "name!: Text;" });
    const before = app.snapshot();
    const looking = inTerminal(app, "generate-all Race");
    await looking.answer("Show the diff", ENTER);
    await looking.answer("+<<<<<<< yours");
    await looking.answer("Keep mine", CTRL_C);
    expect((await looking.done).code).toBe(1);
    expect(app.snapshot()).toEqual(before);

    const deciding = inTerminal(app, "generate-all Race");
    await deciding.answer("Take theirs", DOWN, DOWN, ENTER);
    expect((await deciding.done).code).toBe(0);
    expect(app.read(form)).toContain("<TextAreaField");
  });

  it("output has colour unless NO_COLOR is set", async () => {
    const app = await generatedApp({ Race: "" });
    expect((await inTerminal(app, "generate-all Race", { NO_COLOR: "" }).done).output).toContain(
      "\x1b[2m identical",
    );
    expect((await inTerminal(app, "generate-all Race").done).output).not.toContain("\x1b[");
  });
});
