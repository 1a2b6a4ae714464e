import { expect, it } from "vitest";
import { generatedApp } from "../support/app.ts";
import { query } from "../support/databases.ts";

it("a form sent twice saves once, and adds no table to a schema that is left alone", async () => {
  const app = await generatedApp({ Race: "name!: string;" });
  const url = `sqlite:${app.path("own.db")}`;
  await query(url, "create table race (id integer primary key, version int, name text)");
  const server = await app.serve({ env: { DATABASE_URL: url, DB_CREATE: "none" } });
  const post = () =>
    server.fetch("/race/save", {
      method: "POST",
      body: new URLSearchParams({ name: "Trot", _submission: "one" }),
    });
  const answers = [...(await Promise.all([post(), post()])), await post()];
  await server.stop();
  expect(answers.map(({ headers }) => headers.get("location"))).toEqual(
    Array(3).fill("/race/show/1"),
  );
  expect(await query(url, "select name from sqlite_master")).toEqual([{ name: "race" }]);
});
