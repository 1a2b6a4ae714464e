import { expect, it, onTestFinished } from "vitest";
import { Folder } from "../support/app.ts";
import { follow, readDoc } from "../support/walkthrough.ts";

async function finish(name) {
  const app = await follow(readDoc(`tutorials/${name}.md`), new Folder());
  await app.check();
  const server = await app.serve();
  onTestFinished(() => server.stop());
  return {
    ...server,
    text: async (path) => (await server.fetch(path)).text(),
    post: (path, values) =>
      server.fetch(path, { method: "POST", body: new URLSearchParams(values) }),
  };
}

it("the running club has its rule, seed data, footer and template", async () => {
  const club = await finish("running-club");
  expect(await club.text("/race/show/1")).toMatch(
    /Turkey Trot.*>Remove<.*Ada.*The club meets on Sundays/s,
  );
  const refused = await club.post("/race/save", {
    name: "Old",
    startDate: "2001-01-01T09:00",
    distance: "5",
  });
  expect(await refused.text()).toContain("A race cannot start in the past.");
});

it("the shortener redirects /cats while /admin still works", async () => {
  const shortener = await finish("url-shortener");
  await shortener.post("/admin/save", { name: "cats", target: "https://example.com/cats" });
  expect((await shortener.fetch("/cats")).headers.get("location")).toBe("https://example.com/cats");
  expect(await shortener.text("/admin")).toContain("https://example.com/cats");
});

it("the to-do list is the home page", async () => {
  const todo = await finish("to-do-list");
  expect((await todo.post("/task/add", { title: "" })).status).toBe(422);
  expect((await todo.post("/task/add", { title: "Buy milk" })).headers.get("location")).toBe("/");
  expect(await todo.text("/")).toContain("Buy milk");
});
