import { beforeAll, describe, expect, it } from "vitest";
import { blankApp, Folder, generatedApp } from "../support/app.ts";

const PASSWORD = "correct horse";
let folder;

beforeAll(async () => {
  folder = await generatedApp({
    Race: "name!: string; laps!: HasMany<Lap>;",
    Lap: "race!: BelongsTo<Race>; note!: string;",
  });
  await folder.ok("shiro-quick-start --signup");
});

describe("the command", () => {
  it("keeps the earlier tests passing, and leaves its classes to itself", async () => {
    await folder.ok("generate-all * --check");
    await folder.ok("security-quick-start");
    await folder.check();
    await folder.ok("test-app");
  });

  it("works before generate-all, with a prefix where User is taken, in a rest-api app", async () => {
    const parent = new Folder();
    await parent.ok("create-app api --profile rest-api --no-install --no-git");
    const api = parent.inner("api").classes({ User: "name!: string;" });
    expect((await api.run("security-quick-start")).stderr).toContain("--prefix Auth");
    await api.ok("security-quick-start --prefix Auth --signup");
    await api.ok("create-domain-class Post author:AuthUser");
    await api.ok("generate-all *");
    await api.check();
    await api.ok("test-app");
  });

  it("create-user makes the first admin, and refuses what it cannot store", async () => {
    const own = folder.copy();
    await own.ok("create-user ada --role admin --password-stdin", { input: `${PASSWORD}\r\n` });
    expect((await own.run("create-user ada --password-stdin", { input: "short" })).stderr).toMatch(
      /already taken[^]*at least 8/,
    );
    expect([
      (await own.run("create-user bo")).code,
      (await blankApp().run("create-user bo")).code,
    ]).toEqual([2, 1]);
    const server = await own.serve();
    expect(
      (
        await server.fetch("/api/role", {
          headers: { authorization: `Basic ${btoa(`ada:${PASSWORD}`)}` },
        })
      ).status,
    ).toBe(200);
    await server.stop();
  });
});
