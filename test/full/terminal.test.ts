import { symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { blankApp, Folder, generatedApp } from "../support/app.ts";
import { eventually, execute, freePort } from "../support/processes.ts";
import { CLI } from "../support/scratch.ts";
import { CTRL_C, DOWN, ENTER, inTerminal, TAB } from "../support/terminal.ts";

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
      .edit(form, "<InputField", "<OwnField")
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

  it("a possible rename and a missing value are questions", async () => {
    const app = blankApp().classes({ Race: "city!: string;" });
    await app.ok("create-migration");
    const asking = inTerminal(
      app.classes({ Race: "town!: string; laps!: Int;" }),
      "create-migration more",
    );
    await asking.answer("It was renamed to town", ENTER);
    await asking.answer("Race.laps is required", "3", ENTER);
    await asking.done;
    expect(app.read("migrations/0002_more.ts")).toMatch(
      /renameColumn\("race", "city", "town"\)[^]*fill: "3"/,
    );
  });

  it("the shell completes commands and classes, and keeps the app running", async () => {
    const app = blankApp().classes({ Registration: "" });
    const port = await freePort();
    const status = () =>
      fetch(`http://127.0.0.1:${port}/registration`).then(
        (response) => response.status,
        () => "down",
      );
    const shell = inTerminal(app, "");
    await shell.answer("sangreal> ", `run-app --port ${port}`, ENTER);
    await shell.answer("stop-app stops it");
    await shell.answer("sangreal> ", "generate-a", TAB);
    await shell.answer("ll ", "Reg", TAB);
    await shell.answer("istration ", ENTER);
    await shell.answer("create  app/controllers/RegistrationController.ts");
    await eventually(async () => (await status()) === 200);
    await shell.answer("sangreal> ", "console", ENTER);
    await shell.answer("(development)> ", "(await Registration.count()) + 41", ENTER);
    await shell.answer("41\r", ".exit", ENTER);
    await shell.answer("sangreal> ", "half a line", CTRL_C);
    await shell.answer("^C");
    expect(await status()).toBe(200);
    await shell.answer("sangreal> ", "exit", ENTER);
    expect([(await shell.done).code, await status()]).toEqual([0, "down"]);
  });
});

describe("completion", () => {
  it.each([
    [
      "bash",
      'eval "$(sangreal completion bash)"; COMP_WORDS=(sangreal prod generate-all Re); COMP_CWORD=3; _sangreal; echo "${COMPREPLY[@]}"',
    ],
    [
      "zsh",
      'compdef() { :; }; compadd() { print -l ${(P)2}; }; eval "$(sangreal completion zsh)"; words=(sangreal describe ""); CURRENT=3; _sangreal',
    ],
    [
      "fish",
      'sangreal completion fish | source; complete -C "sangreal create-controller Admin --scaffold "',
    ],
  ])("offers class names in %s", async (shell, script) => {
    const app = blankApp().classes({ Registration: "" });
    symlinkSync(CLI, app.path("sangreal"));
    const env = { PATH: `${app.root}:${process.env.PATH}`, HOME: app.root };
    expect((await execute(shell, ["-c", script], { cwd: app.root, env })).stdout.trim()).toBe(
      "Registration",
    );
  });
});
