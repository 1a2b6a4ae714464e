import { describe, expect, it } from "vitest";
import { blankApp, Folder } from "../support/app.ts";

const BARE = "--no-install --no-git";

describe("create-app", () => {
  it.each([
    ["shop_1", "shop_1"],
    ["My App", "my-app"],
    ["2go", "2go"],
    ["sangreal", "sangreal-app"],
  ])("accepts the name %s", async (name, packageName) => {
    const folder = new Folder();
    await folder.ok(["create-app", name, ...BARE.split(" ")]);
    const app = folder.inner(name).classes({ Item: "name!: string;" });
    await app.ok("generate-all Item");
    await app.ok("compile");
    expect(JSON.parse(app.read("package.json")).name).toBe(packageName);
  });

  it("leaves the views out of a rest-api app", async () => {
    const folder = new Folder();
    await folder.ok(`create-app api --profile rest-api ${BARE}`);
    const app = folder.inner("api").classes({
      Race: "name!: string; laps!: OrderedMany<Lap>;",
      Lap: "race!: BelongsTo<Race>; photo?: Bytes;",
    });
    await app.ok("generate-all *");
    await app.ok("create-controller Admin --scaffold Race");
    await app.ok("create-controller Status");
    expect(Object.keys(app.snapshot()).filter((file) => /\.(tsx|css)$/.test(file))).toEqual([]);
    await app.check();
    await app.ok("test-app");
  });
});

describe("generating", () => {
  it("leaves out excluded classes, except for the fixtures that others need", async () => {
    const app = blankApp().classes({
      Book: "title!: string; author!: Author;",
      Author: "name!: string;",
      Audit: "note!: string;",
    });
    await app.ok("generate-all * --exclude Audit,author");
    expect(Object.keys(app.snapshot()).filter((file) => /audit|author/i.test(file))).toEqual([
      ".sangreal/generated/Author.json",
      "app/domain/Audit.ts",
      "app/domain/Author.ts",
      "test/fixtures/Author.ts",
    ]);
    await app.ok("test-app");
    await app.ok("generate-all * --exclude Audit --exclude Author --check");
    expect(await app.run("generate-all * --check")).toMatchObject({ code: 1 });
    expect((await app.run("generate-all * --exclude Audti")).stderr).toContain(
      "Did you mean Audit?",
    );
  });

  it("selects tests by class and by phase", async () => {
    const app = blankApp().classes({ Race: "", RaceTrack: "" });
    await app.ok("generate-all *");
    expect((await app.ok("test-app Race")).stdout).toMatch(/Test Files +4 passed/);
    expect((await app.ok("test-app --unit")).stdout).toMatch(/Test Files +2 passed/);
    expect((await app.run("test-app Rase")).stderr).toContain("Did you mean Race?");
  });
});
