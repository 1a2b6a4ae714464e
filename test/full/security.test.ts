import { createHash } from "node:crypto";
import { jsx } from "hono/jsx";
import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { importFromApp } from "../../dist/launcher/bundle.js";
import { db } from "../../dist/runtime/index.js";
import { iniRealm, runAs, subject } from "../../dist/runtime/security/index.js";
import { policyOf } from "../../dist/runtime/security/rules.js";
import { SECURITY } from "../../dist/runtime/security/state.js";
import { actAs, client, renderView } from "../../dist/runtime/testing/index.js";
import { testApplication } from "../../dist/runtime/testing/setup.js";
import { currentSite } from "../../dist/runtime/http/site.js";
import { generatedApp } from "../support/app.ts";

const PASSWORD = "correct horse";
let folder, app, race;

beforeAll(async () => {
  folder = await generatedApp({
    Race: "name!: string; laps!: HasMany<Lap>;",
    Lap: "race!: BelongsTo<Race>; note!: string;",
  });
  await folder.ok("shiro-quick-start --signup");
  app = await folder
    .copy()
    .edit(
      "app/domain/Role.ts",
      /^/,
      'import type { HasMany } from "sangreal";\nimport type { User } from "./User.js";\n',
    )
    .edit("app/domain/Role.ts", "name!: string;", "$& users!: HasMany<User>;")
    .edit(
      "config/routes.ts",
      "mappings: {",
      '$& "/staff/races": { resources: "race" }, "/peek/:code": { controller: "desk", action: "peek" },',
    )
    .write(
      "app/controllers/DeskController.ts",
      `import { Controller } from "sangreal/web";
      export class DeskController extends Controller {
        static guard = "user";
        static guards = { open: "public", note: "public", fresh: "authenticated", guest: "guest", either: { roles: ["a", "b"], any: true }, both: { roles: ["a", "b"] } };
        note() { this.session.set("note", 1); return this.noContent(); }
        ${["peek", "open", "fresh", "guest", "either", "both"].map((name) => `${name}() { return this.text(String(this.subject.principal)); }`).join("\n")}
      }`,
    )
    .load();
});
beforeEach(async () => {
  await app.reset();
  configure({});
  actAs(null);
  race = await app.Race.create({ name: "Trot", laps: [app.Lap.build({ note: "Trot lap" })] });
});
afterEach(() => vi.useRealTimers());

function configure(changes, files = {}) {
  SECURITY.get().policy = policyOf({ ...app.definition.security, ...changes }, files, ".");
}
const createUser = (values) => app.User.create({ username: "ada", password: PASSWORD, ...values });
const logIn = (form) =>
  client.post("/auth/login", { username: "ada", password: PASSWORD, ...form });
const cookieIn = ({ headers }, name) =>
  headers
    .getSetCookie()
    .find((each) => each.startsWith(`${name}=`))
    ?.split(";")[0];
const statusOf = async (method, path, init) =>
  (await client.send(path, { method, ...init })).status;
/** Past the test client, which would add its own cookies. */
const sendBare = async (path, headers, init) =>
  (await testApplication()).fetch(new Request(`http://localhost${path}`, { headers, ...init }));
const whoIs = async (cookie) => (await sendBare("/desk/open", { cookie })).text();

describe("every route", () => {
  // For a guest, a user who holds race:index,show, and an admin.
  it.each([
    ["GET /health", 200, 200, 200],
    ["GET /styles.css", 200, 200, 200],
    ["GET /auth/login", 200, 200, 200],
    ["GET /auth/signup", 200, 403, 403],
    ["POST /auth/logout", 303, 303, 303],
    ["GET /auth/logout", 405, 405, 405],
    ["GET /auth/account", "login", 200, 200],
    ["GET /auth/changePassword", "login", 200, 200],
    ["POST /auth/createToken", "login", 200, 200],
    ["POST /auth/revokeToken/x", "login", 303, 303],
    ["GET /auth/openId", 404, 404, 404],
    ["GET /auth/callback", 404, 404, 404],
    ["GET /", "login", 200, 200],
    ["GET /site-search", "login", 200, 200],
    ["GET /api/openapi.json", 401, 200, 200],
    ["GET /race", "login", 200, 200],
    ["GET /race/show/ID", "login", 200, 200],
    ["GET /r%61ce/show/ID/", "login", 200, 200],
    ["HEAD /staff/races/ID", "login", 200, 200],
    ["GET /race/create", "login", 403, 200],
    ["POST /race/save", "login", 403, 422],
    ["GET /race/edit/ID", "login", 403, 200],
    ["POST /race/update/ID", "login", 403, 303],
    ["GET /race/confirmDelete/ID", "login", 403, 200],
    ["POST /race/delete/ID", "login", 403, 303],
    ["DELETE /staff/races/ID", "login", 403, 303],
    ["GET /race/export", "login", 403, 200],
    ["GET /api/race", 401, 200, 200],
    ["GET /api/race/ID", 401, 200, 200],
    ["POST /api/race", 401, 403, 422],
    ["PUT /api/race/ID", 401, 403, 200],
    ["PATCH /api/race/ID", 401, 403, 200],
    ["DELETE /api/race/ID", 401, 403, 204],
    ["GET /lap", "login", 403, 200],
    ["GET /user", "login", 403, 200],
    ["GET /api/user", 401, 403, 200],
    ["GET /role/create", "login", 403, 200],
    ["POST /api/role", 401, 403, 422],
    ["GET /Race", 404, 404, 404],
    ["GET /race;x/show/ID", 400, 400, 400],
    ["GET /race/show/ID%2F", 400, 400, 400],
    ["GET /race/show/ID%0a", 400, 400, 400],
    ["GET /race%5Cshow", 400, 400, 400],
  ])("%s: %s, %s, %s", async (line, ...expected) => {
    const [method, path] = line.replace("ID", race.id).split(" ");
    const outcomes = [];
    for (const permissions of [undefined, ["race:index,show"], ["*"]]) {
      const username = `user${outcomes.length}`;
      if (permissions) await createUser({ username, permissions }).then(() => logIn({ username }));
      const { status, location } = await client.send(path, { method });
      outcomes.push(location === "/auth/login" && !path.includes("logout") ? "login" : status);
    }
    expect(outcomes).toEqual(expected);
  });
});

describe("permissions, guards and rules", () => {
  const spellings = () =>
    Promise.all(
      ["/race/show/", "/api/race/", "/staff/races/"].map((path) => statusOf("GET", path + race.id)),
    );

  it("a permission for one record opens no other, and no list", async () => {
    actAs({ permissions: [`race:*:${race.id}`] });
    expect(await spellings()).toEqual([200, 200, 200]);
    for (const path of [
      "/race/show/0",
      `/race/show/${race.id}:x`,
      `/race/show/${race.id},0`,
      "/race/show/*",
      `/race/index/${race.id}`,
      `/race/export/${race.id}`,
    ]) {
      expect(await statusOf("GET", path), path).toBe(403);
    }
  });

  it("a permission names an id that has a comma with %2C", async () => {
    actAs({ permissions: ["race:show:7%2C3"] });
    expect(await statusOf("GET", "/race/show/7,3")).toBe(404);
    expect(await statusOf("GET", "/race/show/7")).toBe(403);
  });

  it("pages offer only what may be used", async () => {
    actAs({ permissions: ["race:index,show"] });
    const pages = await Promise.all(
      ["/", "/race", `/race/show/${race.id}`, "/site-search?q=trot"].map(client.get),
    );
    expect(
      pages
        .flatMap(({ links }) => links)
        .filter((link) => /lap|user|edit|create|export|Delete/.test(link)),
    ).toEqual([]);
    expect(pages.map(({ text }) => text).join()).not.toContain("Trot lap");
    expect(pages[3].text).toContain("Races Show all (1)");
  });

  it.each([
    [null, [303, 200, 303, 200, 303, 303]],
    [{ isRemembered: true, roles: ["a"] }, [200, 200, 303, 403, 200, 403]],
    [{ roles: ["a", "b"] }, [200, 200, 200, 403, 200, 200]],
    [{ permissions: ["*"] }, [200, 200, 200, 403, 403, 403]],
  ])("guards answer %j", async (grants, statuses) => {
    actAs(grants);
    expect(
      await Promise.all(
        ["peek", "open", "fresh", "guest", "either", "both"].map((action) =>
          statusOf("GET", `/desk/${action}`),
        ),
      ),
    ).toEqual(statuses);
  });

  it.each([
    [{ "/race/show/*": "anon", "/**": "roles[x]" }, 200],
    [{ "/staff/**": "roles[x]", "/**": "user" }, 403],
    [{ "/api/race/**": "perms[x]", "/**": "anon" }, 403],
    [{ "/race/show": "roles[x]", "/**": "anon" }, 403],
    [{ "/race/*": "anon" }, 403],
    [{ "/api/**": "authcBasic" }, 403],
    [{ "/race/**": "authc, roles[staff], rest[club]" }, 200],
    [{ "/race/**": "is[bo]" }, 403],
    [{ "/race/**": "is[ada]" }, 200],
  ])("the rules %j answer %i by every route", async (rules, status) => {
    configure({ rules, filters: { is: async (who, [name]) => who.principal === name } });
    actAs({ principal: "ada", roles: ["staff"], permissions: ["club:read"] });
    expect(await spellings()).toEqual([status, status, status]);
  });

  it("a rule covers a mapping's action without its variable, and never the login page", async () => {
    configure({
      rules: { "/peek/*": "roles[x]", "/bye": "logout", "/lap/**": "ssl[8443]", "/**": "authc" },
    });
    expect(await statusOf("GET", "/auth/login")).toBe(200);
    expect((await client.get("/lap?a=1")).location).toBe("https://localhost:8443/lap?a=1");
    await createUser().then(() => logIn());
    expect([
      await statusOf("GET", "/desk/peek"),
      await statusOf("GET", "/bye"),
      await statusOf("POST", "/bye"),
      await statusOf("GET", "/race"),
    ]).toEqual([403, 405, 303, 303]);
    expect(() => configure({ rules: { "/**": "authc, role[x]" } })).toThrow("Did you mean roles?");
  });

  const API = { "/api/**": "authcBasic[permissive]" };
  it.each([
    { ...API, "/**": "ssl" },
    { "/**": "ssl", ...API },
    { "/race/**": "ssl", ...API },
  ])("the rules %j demand HTTPS by every route, and read credentials", async (rules) => {
    configure({ rules });
    expect(await spellings()).toEqual([308, 308, 308]);
    await createUser({ permissions: ["race:index"] });
    const headers = { authorization: `Basic ${btoa(`ada:${PASSWORD}`)}` };
    const response = await (
      await testApplication()
    ).fetch(new Request("https://localhost/api/race", { headers }));
    expect(response.status).toBe(200);
  });

  it("a filter offers records that are not referred to only to those who may list them", async () => {
    await app.Race.create({ name: "Hidden" });
    actAs({ permissions: ["lap:index"] });
    expect((await client.get("/lap?race=2")).body.match(/Hidden|Trot(?=<\/option)/g)).toEqual([
      "Trot",
    ]);
    actAs({ permissions: ["lap,race:index"] });
    expect((await client.get("/lap")).body).toContain("Hidden</option>");
  });

  it("the subject reaches scripts and view components", async () => {
    await createUser({ roles: [await app.Role.create({ name: "a", permissions: ["race:show"] })] });
    expect([
      subject().isGuest,
      await runAs("ada", () => subject().isPermitted("race:show:1")),
    ]).toEqual([true, true]);
    await logIn();
    const tags = await importFromApp(folder.root, "app/views/components/security.tsx");
    const shown = [];
    for (const [name, tag] of Object.entries(tags)) {
      if (
        await renderView(
          jsx(tag, { name: name.includes("Role") ? "a" : "race:edit", names: ["a", "b"] }, "x"),
        )
      )
        shown.push(name);
    }
    expect(shown).toEqual([
      "HasAnyRole",
      "HasRole",
      "KnownUser",
      "LacksPermission",
      "LoggedIn",
      "Principal",
    ]);
  });
});

describe("users and roles", () => {
  it("are changed only by an admin, and never their own", async () => {
    const [staff, admin] = [
      await app.Role.create({ name: "staff", permissions: ["user:*", "role:*"] }),
      await app.Role.create({ name: "admin", permissions: ["*"] }),
    ];
    const [ada, bo] = [
      await createUser({ roles: [staff] }),
      await createUser({ username: "bo", roles: [admin] }),
    ];
    const state = async () =>
      (await app.User.list({ include: ["roles"] })).map((user) => [
        user.password,
        user.permissions,
        ...user.roles.map((role) => role.toJSON()),
      ]);
    const before = await state();
    await logIn();
    for (const user of [ada, bo])
      await client.post(`/user/update/${user.id}`, {
        roles: admin.id,
        "roles.add": admin.id,
        permissions: "*",
        password: "taken over",
      });
    await client.json("PUT", `/api/role/${staff.id}`, { name: "boss", permissions: ["*"] });
    const fromTheOtherEnd = [
      await client.json("PUT", `/api/role/${admin.id}`, { users: [ada.id, bo.id] }),
      await client.json("PUT", `/api/role/${admin.id}`, { users: [] }),
      await client.post(`/role/update/${admin.id}`, { "users.add": ada.id }),
    ];
    expect(fromTheOtherEnd.map(({ status }) => status)).toEqual([403, 403, 403]);
    await logIn({ username: "bo" });
    expect(
      (await client.json("PUT", `/api/role/${staff.id}`, { users: [ada.id, bo.id] })).status,
    ).toBe(403);
    expect((await client.json("PUT", `/api/role/${staff.id}`, { users: [ada.id] })).status).toBe(
      200,
    );
    await client.json("PUT", `/api/user/${bo.id}`, { roles: [staff.id, admin.id] });
    expect(await state()).toEqual(before);

    await client.post("/user/save", { username: "cy", password: PASSWORD, roles: admin.id });
    await logIn({ username: "cy" });
    for (const path of [
      "/user",
      "/user/export",
      "/api/user",
      `/user/show/${ada.id}`,
      `/user/edit/${ada.id}`,
    ]) {
      expect(await client.get(path)).toMatchObject({
        status: 200,
        body: expect.not.stringContaining("argon2"),
      });
    }
  });

  it("have an old hash replaced at login", async () => {
    await app.User.build({ username: "ada" })
      .usePasswordHash(createHash("sha256").update(`salt${PASSWORD}`).digest("hex"), "salt")
      .save();
    expect([(await logIn()).status, await statusOf("GET", "/")]).toEqual([303, 200]);
    expect(await app.User.findBy({})).toMatchObject({
      password: expect.stringMatching(/^\$argon2id\$/),
      passwordSalt: undefined,
    });
  });
});

describe("logging in", () => {
  beforeEach(() => createUser({ permissions: ["race:index"] }));

  it("says the same for a wrong name, a wrong password and a disabled account", async () => {
    await createUser({ username: "off", disabled: true });
    const answers = [
      await logIn({ username: "nobody" }),
      await logIn({ password: "" }),
      await logIn({ username: "off" }),
    ];
    expect(new Set(answers.map(({ status, notice }) => `${status} ${notice}`))).toEqual(
      new Set(["401 The name or the password is wrong."]),
    );
  });

  it.each([
    "//example.com",
    "/\\example.com",
    "https://example.com",
    "/\t/example.com",
    "/.//example.com",
  ])("never goes on to %j", async (targetUri) => {
    expect((await logIn({ targetUri })).location).toBe("/");
  });

  it("is limited for each account, in parallel too, until the time is up", async () => {
    currentSite().settings.trustProxy = 1;
    const attempt = (n, password) =>
      sendBare(
        "/auth/login",
        { "x-forwarded-for": `10.0.0.${n}` },
        {
          method: "POST",
          body: new URLSearchParams({ username: n % 2 ? "ada" : " ADA", password }),
        },
      );
    const statuses = await Promise.all(
      Array.from({ length: 20 }, async (_, n) => (await attempt(n, "wrong")).status),
    );
    expect(statuses.sort()).toEqual([...Array(5).fill(401), ...Array(15).fill(429)]);
    expect((await attempt(99, PASSWORD)).headers.get("retry-after")).toBe("600");
    vi.setSystemTime(Date.now() + 601_000);
    expect((await attempt(99, PASSWORD)).status).toBe(303);
    currentSite().settings.trustProxy = 0;
  });

  it("is limited for each address, which a success does not reset", async () => {
    const statuses = [];
    for (const username of ["a", "b", "c", "d", "ada", "e", "f", "ada"])
      statuses.push((await logIn({ username })).status);
    expect(statuses).toEqual([401, 401, 401, 401, 303, 401, 429, 429]);
  });

  it("gives a new session, which ends when idle, or at another login if so set", async () => {
    const [first, second] = [
      cookieIn(await logIn(), "session"),
      cookieIn(await logIn(), "session"),
    ];
    expect([await whoIs(first), await whoIs(second)]).toEqual(["undefined", "ada"]);
    for (const [minutes, who] of [
      [20, "ada"],
      [20, "ada"],
      [31, "undefined"],
    ]) {
      vi.setSystemTime(Date.now() + minutes * 60_000);
      expect(await whoIs(second)).toBe(who);
    }
    configure({ singleLogin: true });
    const elsewhere = async () =>
      cookieIn(
        await sendBare(
          "/auth/login",
          {},
          { method: "POST", body: new URLSearchParams({ username: "ada", password: PASSWORD }) },
        ),
        "session",
      );
    const sessions = [await elsewhere(), await elsewhere()];
    expect(await Promise.all(sessions.map(whoIs))).toEqual(["undefined", "ada"]);
  });

  it.each([
    ["logout", () => client.post("/auth/logout")],
    [
      "a new password",
      async () => Object.assign(await app.User.findBy({}), { password: "another one" }).save(),
    ],
    ["time", () => vi.setSystemTime(Date.now() + 31 * 86_400_000)],
  ])("remember-me is known but not authenticated, until %s", async (_, revoke) => {
    const cookie = cookieIn(await logIn({ rememberMe: "on" }), "rememberMe");
    expect([
      await whoIs(cookie),
      (await sendBare("/auth/changePassword", { cookie })).status,
    ]).toEqual(["ada", 303]);
    expect(
      JSON.stringify(await db().selectFrom("sangreal_store").selectAll().execute()),
    ).not.toContain(cookie.split("=")[1]);
    await revoke();
    expect(await whoIs(cookie)).toBe("undefined");
  });

  it("takes Basic credentials, and a token until it is revoked", async () => {
    const status = async (authorization) => (await sendBare("/api/race", { authorization })).status;
    expect(
      await Promise.all(
        Array.from({ length: 8 }, () => status(`Basic ${btoa(`ada:${PASSWORD}`)}`)),
      ),
    ).toEqual(Array(8).fill(200));
    await logIn();
    const { token } = (await client.json("POST", "/auth/createToken", { name: "ci" })).json;
    expect([
      await status(`Bearer ${token}`),
      await status(`Bearer ${token}x`),
      await status(`Basic ${btoa("ada:no")}`),
    ]).toEqual([200, 401, 401]);
    await client.post(
      (await client.get("/auth/account")).links.find((link) => link.includes("revokeToken")),
    );
    expect(await status(`Bearer ${token}`)).toBe(401);
  });

  it("takes a principal from an authenticator, which grants nothing by itself", async () => {
    await createUser({ username: "bob" });
    await createUser({ username: "eve", permissions: ["*"], locked: true });
    const authenticators = { header: async (request) => request.headers.get("x-user") };
    configure({ authenticators, rules: { "/**": "header" } });
    const statusAs = async (name, path = "/api/race") =>
      (await sendBare(path, name ? { "x-user": name } : {})).status;
    expect(
      await Promise.all(["ada", "bob", "eve", "nobody", undefined].map((name) => statusAs(name))),
    ).toEqual([200, 403, 401, 401, 401]);
    expect([await statusAs(undefined, "/race"), await statusAs(undefined, "/auth/login")]).toEqual([
      303, 200,
    ]);
    expect(() => configure({ authenticators: { anon: () => "ada" } })).toThrow(
      "has the name of a filter",
    );
  });

  it.each([
    ["atLeastOne", PASSWORD, [303, 200, 200]],
    ["firstSuccessful", PASSWORD, [303, 200, 403]],
    ["atLeastOne", "another", [303, 200, 403]],
    ["allSuccessful", "another", [401, 303, 303]],
  ])("with %s, where shiro.ini has the password %s", async (strategy, password, statuses) => {
    const ini = `[users]\nada = ${password}, judge\n[urls]\n/lap/** = roles[judge]`;
    configure(
      { strategy, realms: [...app.definition.security.realms, iniRealm("shiro.ini")] },
      { "shiro.ini": ini },
    );
    expect([
      (await logIn()).status,
      await statusOf("GET", "/race"),
      await statusOf("GET", "/lap"),
    ]).toEqual(statuses);
  });
});

describe("the filters of a shiro.ini", () => {
  const withUrls = (urls) =>
    configure(
      { realms: [iniRealm("shiro.ini")] },
      { "shiro.ini": `[users]\nada = ${PASSWORD}\n[urls]\n${urls}` },
    );

  it("noSessionCreation starts no session, opens nothing and leaves the way in", async () => {
    const startsSession = async () => Boolean(cookieIn(await sendBare("/desk/note"), "session"));
    expect(await startsSession()).toBe(true);
    withUrls("/** = noSessionCreation");
    expect([await startsSession(), await statusOf("GET", "/api/race")]).toEqual([false, 401]);
    expect(await whoIs(cookieIn(await logIn(), "session"))).toBe("ada");
  });

  it("an unknown one is refused with its line", () =>
    expect(() => withUrls("/a = port[80]")).toThrow("shiro.ini:4:1: the rule for /a"));
});

it.each([
  ["192.0.2.7:PORT", "192.0.2.7"],
  ["[2001:db8::7]:PORT", "2001:db8::8"],
  ["[::ffff:192.0.2.7]:PORT", "192.0.2.7"],
])("failures forwarded for %s count against %s", async (written, same) => {
  currentSite().settings.trustProxy = 1;
  const guess = async (address, username) => {
    const body = new URLSearchParams({ username, password: "wrong" });
    return (await sendBare("/auth/login", { "x-forwarded-for": address }, { method: "POST", body }))
      .status;
  };
  for (const port of [1, 2, 3, 4, 5])
    await guess(written.replace("PORT", `5000${port}`), `user${port}`);
  expect([await guess(same, "ada"), await guess("192.0.2.8:1", "ada")]).toEqual([429, 401]);
  currentSite().settings.trustProxy = 0;
});
