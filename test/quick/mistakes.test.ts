import { beforeAll, expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";

let original;
beforeAll(async () => {
  original = await generatedApp({ Book: "title!: string;" });
});
const refusal = (text) => ({ code: 1, stderr: expect.stringContaining(text) });

it("renaming a class leaves files that generate-all points out", async () => {
  const app = original.copy().classes({ Novel: "title!: string;" });
  app.remove("app/domain/Book.ts");
  expect((await app.ok("generate-all app/domain/Novel.ts")).stderr).toContain(
    "sangreal destroy Book",
  );
});

it("a class that does not extend Domain is told so", async () => {
  const app = original.copy().classes({ "plain Shelf": "name!: string;" });
  expect(await app.run("generate-all Shelf")).toMatchObject(
    refusal("app/domain/Shelf.ts: Shelf does not extend Domain"),
  );
});

it("--check fails while conflict markers remain", async () => {
  const app = original
    .copy()
    .edit("app/views/book/index.tsx", /^/, "<<<<<<< yours\n=======\n>>>>>>> generated\n");
  expect(await app.run("generate-all Book --check")).toMatchObject(
    refusal("index.tsx: it still has conflict markers"),
  );
});

it("an older command does not upgrade an app", async () => {
  const app = original.copy().edit("package.json", /sangreal-[\d.]+/, "sangreal-10.0.0");
  expect(await app.run("upgrade --no-install")).toMatchObject(
    refusal("the app has Sangreal 10.0.0"),
  );
});

it("list-templates shows an override for one class", async () => {
  const app = original.copy();
  await app.ok("install-templates partials/input/default --class Book");
  expect((await app.ok("list-templates partials")).stdout).toMatch(
    /classes\/Book\/partials\/input\/default +local/,
  );
});
