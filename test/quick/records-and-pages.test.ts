import { beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";
import { generatedApp } from "../support/app.ts";
import { dataSuite } from "../support/data-suite.ts";
import { httpSuite } from "../support/http-suite.ts";
import { EVERYTHING } from "../support/models.ts";

const app = {};
beforeAll(async () => {
  const folder = await generatedApp(EVERYTHING);
  folder.write(
    "app/i18n/messages_fr.properties",
    Buffer.from(
      "team.name.label=Désignation\nteam.name.blank={0} : l''\\u00e9quipe en veut une",
      "latin1",
    ),
  );
  folder.edit(
    "app/controllers/NoteController.ts",
    "async index(): Promise<Response> {",
    '$& throw new Error("inner detail");',
  );
  Object.assign(app, await folder.load());
});
beforeEach(() => app.reset());

dataSuite(app);
httpSuite(app);

describe("protection", () => {
  const post = (headers, body = "name=Reds") =>
    client.send("/team/save", {
      method: "POST",
      body,
      headers: { "content-type": "application/x-www-form-urlencoded", ...headers },
    });

  it.each([
    [{ "sec-fetch-site": "cross-site" }, 403],
    [{ "sec-fetch-site": "same-site" }, 403],
    [{ origin: "http://example.com" }, 403],
    [{ origin: "null" }, 403],
    [{ origin: "http://localhost" }, 303],
    [{ "sec-fetch-site": "same-origin" }, 303],
    [{ "content-type": "text/plain" }, 415],
    [{ "content-type": "application/json" }, 400],
  ])("a write with %j is %i", async (headers, status) => {
    expect((await post(headers)).status).toBe(status);
  });

  it("limits the body", async () => {
    expect((await post({}, `name=${"x".repeat(1024 * 1024)}`)).status).toBe(413);
  });

  it.each([
    "/team/show/x",
    "/team/show/1.0",
    "/team/find/1",
    "/team/constructor",
    "/team/__proto__",
    "/..%2fpackage.json",
    "/%2e%2e/package.json",
  ])("%s is 404", async (path) => {
    const { status, headers, text } = await client.get(path);
    expect([status, text]).toEqual([404, expect.stringContaining("Not found")]);
    expect(headers.get("content-security-policy")).toContain("default-src 'self'");
  });

  it("answers a fault with a page that has no trace", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    const { status, text } = await client.get("/note");
    expect([status, text.includes("inner detail"), logged.mock.calls.length]).toEqual([
      500,
      false,
      1,
    ]);
    logged.mockRestore();
  });
});

describe("messages", () => {
  const inLanguage = (language) =>
    client.send("/team/save", {
      method: "POST",
      body: new URLSearchParams({ name: "" }),
      headers: { "accept-language": language },
    });

  it.each([
    ["de-CH, en;q=0.5", "Name darf nicht leer sein."],
    ["ja, es;q=0.8", "El campo Name no puede estar vacío."],
    ["fr", "Désignation : l'équipe en veut une"],
    ["ja", "Name cannot be blank."],
  ])("follow Accept-Language: %s", async (language, message) => {
    expect((await inLanguage(language)).text).toContain(message);
  });

  it("remember ?lang=", async () => {
    await client.get("/?lang=de");
    expect((await client.get("/team")).body).toMatch(/<html lang="de">.*Noch keine Einträge/s);
  });

  it("have every key in every language that ships", () => {
    const { "": english, de, es } = app.definition.messages;
    for (const bundle of [de, es]) expect(Object.keys(bundle)).toEqual(Object.keys(english));
  });
});

describe("forms mirror constraints", () => {
  it("in HTML attributes", async () => {
    expect((await client.get("/team/create")).body).toMatch(
      /<input id="field-name" name="name" type="text" maxlength="20" required=""/,
    );
    expect((await client.get("/sample/create")).body).toMatch(
      /enctype="multipart\/form-data".*name="price" type="text"/s,
    );
  });
});
