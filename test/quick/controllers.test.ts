import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { client } from "../../dist/runtime/testing/index.js";
import { url } from "../../dist/runtime/http/index.js";
import { generatedApp } from "../support/app.ts";

const CONTROLLER = `
import { Controller } from "sangreal/web";
import { EntryCommand } from "../commands/EntryCommand.js";
import { Race } from "../domain/Race.js";
import { PairService } from "../services/PairService.js";

abstract class Base extends Controller {
  inherited() { return this.text("helper"); }
}
export class DeskController extends Base {
  static allowedMethods = { enter: ["POST"] };
  index() {
    const { params } = this;
    return this.json([params.int("n"), params.boolean("on"), params.list("tag"), params.text("year"), params.text("rest")]);
  }
  count() {
    this.session.set("visits", (this.session.get<number>("visits") ?? 0) + 1);
    return this.text(String(this.session.get("visits")));
  }
  async echo() { return this.json([await this.request.text(), await this.request.text()]); }
  forget() { this.session.clear(); return this.noContent(); }
  async enter() { return this.json(await (await this.bind(EntryCommand.build())).ensureValid()); }
  async pair() {
    await new PairService().create(this.params.list("name")).catch(() => undefined);
    return this.json(await Race.count());
  }
  protected secret() { return this.text("secret"); }
}`;

const interceptor = (name, statics, before = "") => `
import { Interceptor } from "sangreal/web";
export class ${name}Interceptor extends Interceptor {
  ${statics}
  before() { ${before} }
  after(response: Response) { response.headers.append("x-after", "${name}"); }
}`;

const MAPPINGS = `
  "/calendar/:year/:month?": { name: "calendar", controller: "desk", constraints: { year: /\\d{4}/ } },
  "POST /files/*rest": { controller: "desk" },
  "/old/:id": { redirect: "/race/show/:id", permanent: true },
  "/away/*rest": { redirect: "/*rest" },
  "/v2": { api: true, group: { "/races": { resources: "race" }, "POST /entry": { controller: "desk", action: "enter" } } },`;

let folder, app;
beforeAll(async () => {
  folder = await generatedApp({
    Race: "name!: string; laps!: OrderedMany<Lap>;",
    Lap: "race!: BelongsTo<Race>;",
  });
  await folder.ok("create-command Entry race:Race age:Int pin");
  const own = folder
    .copy()
    .edit("app/commands/EntryCommand.ts", "= {}", "= { age: { min: 18 }, pin: { password: true } }")
    .write("app/controllers/DeskController.ts", CONTROLLER)
    .write(
      "app/services/PairService.ts",
      `import { Service } from "sangreal"; import { Race } from "../domain/Race.js";
      export class PairService extends Service { async create(names: string[]) { for (const name of names) await Race.create({ name }); } }`,
    )
    .write("app/interceptors/RaceInterceptor.ts", interceptor("Race", ""))
    .write(
      "app/interceptors/AllInterceptor.ts",
      interceptor(
        "All",
        "static match = {}; static exclude = { action: /ind.*/ }; static order = -1;",
      ),
    )
    .write(
      "app/interceptors/LockInterceptor.ts",
      interceptor(
        "Lock",
        'static match = { path: "/race/delete/**" }; static order = 1;',
        'return this.params.boolean("sure") ?? this.text("locked", 423);',
      ),
    )
    .write(
      "app/interceptors/StartInterceptor.ts",
      interceptor("Start", "static match = [{ action: /^cou/g }, { action: /forg/ }];"),
    )
    .edit("config/routes.ts", "mappings: {", `$&${MAPPINGS}`);
  app = { ...(await own.load()), own };
});
beforeEach(() => app.reset());

describe("a hand-written controller", () => {
  it("has typed params", async () => {
    expect((await client.get("/desk?n=12&on=yes&tag=a&tag=b")).json).toEqual([
      12,
      true,
      ["a", "b"],
      null,
      null,
    ]);
    expect((await client.get("/desk?n=1.5&on=maybe")).json).toEqual([null, null, [], null, null]);
  });

  it("reaches only its own public actions, by their methods", async () => {
    for (const action of ["inherited", "secret", "constructor", "text", "toString"])
      expect((await client.get(`/desk/${action}`)).status).toBe(404);
    expect((await client.get("/desk/enter")).headers.get("allow")).toBe("POST");
  });

  it("has a session that starts when used and ends when cleared", async () => {
    expect((await client.get("/desk")).headers.get("set-cookie")).toBeNull();
    expect((await client.get("/desk/count")).headers.get("set-cookie")).toMatch(
      /^session=[\w-]{43}; .*HttpOnly/,
    );
    expect((await client.get("/desk/count")).body).toBe("2");
    await client.get("/desk/forget");
    expect((await client.get("/desk/count")).body).toBe("1");
  });

  it("can read the body as it was sent", async () => {
    for (const type of ["application/json", "application/x-www-form-urlencoded", "text/xml"]) {
      const init = { method: "POST", headers: { "content-type": type }, body: '{ "a":  1 }' };
      expect((await client.send("/desk/echo", init)).json).toEqual([init.body, init.body]);
    }
  });

  it("binds and validates a command", async () => {
    const refused = await client.json("POST", "/v2/entry", { race: 99, age: 17 });
    expect(refused.json.errors.map(({ code }) => code)).toEqual([
      "notFound",
      "min.notmet",
      "nullable",
    ]);
    const { id } = await app.Race.create({ name: "Trot" });
    expect((await client.post("/desk/enter", { race: id, age: "18", pin: "1" })).json).toEqual({
      race: { id },
      age: 18,
    });
  });

  it("calls a service whose method is all or nothing", async () => {
    expect([
      (await client.get("/desk/pair?name=a&name=")).json,
      (await client.get("/desk/pair?name=a&name=b")).json,
    ]).toEqual([0, 2]);
  });
});

describe("interceptors", () => {
  const after = async (response) => (await response).headers.get("x-after");

  it("match, exclude and nest in order, errors included", async () => {
    expect(
      await Promise.all(
        ["/race", "/race/show/9", "/api/race/9", "/", "/desk"].map((path) =>
          after(client.get(path)),
        ),
      ),
    ).toEqual(["Race", "Race, All", "Race, All", "All", null]);
  });

  it("match a pattern against the whole name, unless it has an anchor", async () => {
    for (const [action, ran] of [
      ["count", "Start, All"],
      ["count", "Start, All"],
      ["forget", "All"],
    ])
      expect(await after(client.get(`/desk/${action}`))).toBe(ran);
  });

  it("stop an action by any route", async () => {
    const { id } = await app.Race.create({ name: "Trot" });
    for (const [method, path] of [
      ["POST", "/race/delete/"],
      ["DELETE", "/api/race/"],
      ["DELETE", "/v2/races/"],
    ]) {
      expect((await client.json(method, path + id)).status).toBe(423);
      expect((await client.json(method, `${path}${id}?sure=no`)).status).toBe(403);
    }
    expect(await after(client.json("DELETE", `/api/race/${id}?sure=yes`))).toBe("Lock, Race, All");
  });
});

describe("URL mappings", () => {
  it("have variables, constraints, optional parts and methods", async () => {
    expect((await client.get("/calendar/2030")).json[3]).toBe("2030");
    expect((await client.post("/files/a/b%20c")).json[4]).toBe("a/b c");
    const statuses = await Promise.all(
      ["/calendar/30", "/calendar/2030/5", "/calendar/2030/5/1", "/files/a"].map(client.get),
    );
    expect(statuses.map(({ status }) => status)).toEqual([404, 200, 404, 405]);
  });

  it("redirect, never off the site by a variable", async () => {
    expect(await client.get("/old/7?a=1")).toMatchObject({
      status: 301,
      location: "/race/show/7?a=1",
    });
    expect((await client.get("/away//example.com/%5Cx")).location).toBe("/example.com/%5Cx");
  });

  it("make links", () => {
    expect(url({ name: "calendar", params: { year: 2030, day: 1 } })).toBe("/calendar/2030?day=1");
    expect(url({ controller: "desk", params: { year: "x" } })).toBe("/desk?year=x");
    expect(url({ controller: "race", id: 3, api: true })).toBe("/v2/races/3");
  });

  it("are reported", async () => {
    expect((await app.own.ok("url-mappings-report")).stdout).toMatch(
      /\/calendar\/:year\/:month\? +desk\.index +named calendar; year: .*\n[^]*DELETE +\/v2\/races\/:id +race\.delete as JSON/,
    );
  });

  it("can replace the convention without breaking a generated link or test", async () => {
    const moved = folder
      .copy()
      .edit("config/application.ts", "locale:", 'basePath: "/club", locale:')
      .edit(
        "config/routes.ts",
        "mappings: {",
        `convention: false, $& "/races": { resources: "race" }, "/staff": { group: { "/:controller/:action?/:id?": { constraints: { controller: /lap/ } } } },
        "/v2": { api: true, group: { "/races": { resources: "race" }, "/laps": { resources: "lap" } } },`,
      );
    await moved.ok("test-app");
    await (await moved.load()).reset();
    expect((await client.post("/club/races", { name: "Trot" })).location).toBe("/club/races/1");
    expect((await client.get("/club/races/1")).links).toEqual(
      expect.arrayContaining(["/club/races/1/edit", "/club/staff/lap/create?race=1"]),
    );
    for (const path of ["/club/race", "/club/api/race", "/club/staff/race"])
      expect((await client.get(path)).status).toBe(404);
  });

  it.each([
    ['{ controller: "rase" }', "Did you mean race?"],
    ['{ controller: "race", action: "shwo" }', "Did you mean show?"],
  ])("refuse %s at start", async (mapping, hint) => {
    const broken = await folder
      .copy()
      .edit("config/routes.ts", "mappings: {", `$& "/x": ${mapping},`)
      .load();
    await expect(broken.reset()).rejects.toThrow(hint);
  });
});
