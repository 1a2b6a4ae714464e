import { expect, it } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";
import { commandReference } from "../../scripts/command-reference.js";
import { generatedApp } from "../support/app.ts";
import { follow, readDoc, sectionOf } from "../support/walkthrough.ts";

it("the command reference is the real help (renew it with npm run docs)", () => {
  expect(readDoc("commands.md")).toBe(commandReference());
});

it("the walk-throughs restyle every table and hide a field from every form", async () => {
  const app = await generatedApp({
    Race: "name!: string; notes?: Text;",
    Club: "name!: string; notes?: string;",
  });
  await follow(sectionOf(readDoc("templates.md"), "Restyle every list table"), app);
  await follow(sectionOf(readDoc("templates.md"), "Hide a field from every form"), app);
  await app.ok("test-app");
  await (await app.load()).reset();
  for (const name of ["race", "club"]) {
    await client.post(`/${name}/save`, { name: "One" });
    expect((await client.get(`/${name}`)).body).toContain('<table class="table table-striped">');
    expect((await client.get(`/${name}/edit/1`)).controls).toEqual(["q", "version", "name"]);
  }
});
