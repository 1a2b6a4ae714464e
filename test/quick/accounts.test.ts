import { sql } from "kysely";
import { beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { db } from "../../dist/runtime/index.js";
import { actAs, client, outbox } from "../../dist/runtime/testing/index.js";
import { blankApp } from "../support/app.ts";

const password = "correct horse";
const chosen = { password: "a new password", confirmation: "a new password" };
const logIn = (username) => client.post("/auth/login", { username, password });
const lastLink = async () => new URL((await outbox()).at(-1).links[0]);
const tokenIn = (page) => /name="token" value="([^"]+)"/.exec(page.body)[1];

const log = vi.spyOn(console, "log").mockImplementation(() => {});

let loaded;
let ada;

beforeAll(async () => {
  const app = blankApp();
  await app.ok("security-quick-start --tenant Company --signup");
  await app.ok("security-quick-start --email --no-install");
  loaded = await app.load((config) => ({ ...config, logging: { requests: true, level: "info" } }));
});

beforeEach(async () => {
  await loaded.reset();
  actAs(null);
  const company = await loaded.Company.create({ name: "Acme" });
  const roles = [
    await loaded.Role.named("company-owner"),
    await loaded.Role.named("company-member"),
  ];
  const email = "ada@example.com";
  ada = await loaded.User.create({ username: "ada", password, email, company, roles });
});

describe("the pages of a password reset", () => {
  it("lead from the login to a new password, with the token in no log or table", async () => {
    expect((await client.get("/auth/login")).links).toContain("/auth/forgotPassword");
    await client.post("/auth/forgotPassword", { email: ada.email });
    const { rows } = await sql`select * from sangreal_store`.execute(db());
    const link = await lastLink();
    const token = tokenIn(await client.get(link.href));
    const done = await client.post("/auth/resetPassword", { token, ...chosen });
    expect((await client.follow(done)).notice).toBe("Your password has been changed.");
    expect(await client.get(link.href)).toMatchObject({
      status: 400,
      text: expect.stringContaining("no longer"),
    });
    const logged = JSON.stringify(log.mock.calls);
    expect(logged).toContain("/auth/resetPassword");
    expect(logged + JSON.stringify(rows)).not.toContain(token);
  });

  it("end API tokens and the link to single sign-on", async () => {
    await Object.assign(ada, { openIdIssuer: "issuer", openIdSubject: "1" }).save();
    await logIn("ada");
    const { json } = await client.json("POST", "/auth/createToken", { name: "script" });
    await client.post("/auth/logout");
    const list = () =>
      client.send("/api/user", { headers: { authorization: `Bearer ${json.token}` } });
    expect((await list()).status).toBe(200);
    await client.post("/auth/forgotPassword", { email: ada.email });
    await client.post("/auth/resetPassword", {
      token: (await lastLink()).searchParams.get("token"),
      ...chosen,
    });
    expect((await list()).status).toBe(401);
    expect((await loaded.User.get(ada.id)).openIdSubject).toBeUndefined();
  });

  it.each([
    ["de", "Passwort zurücksetzen"],
    ["es", "Restablecer la contraseña"],
  ])("and its mail are in the language %s", async (language, subject) => {
    await client.get(`/auth/forgotPassword?lang=${language}`);
    await client.post("/auth/forgotPassword", { email: ada.email });
    expect(await outbox()).toMatchObject([{ subject }]);
    expect((await client.get((await lastLink()).href)).text).toContain(subject);
  });
});

describe("an address", () => {
  it("is confirmed after logging in, in any browser", async () => {
    await logIn("ada");
    await client.post("/auth/changeEmail", { email: "New@example.com", currentPassword: password });
    await client.post("/auth/logout");
    expect((await client.get((await lastLink()).href)).location).toBe("/auth/login");
    const token = tokenIn(await client.follow(await logIn("ada")));
    const done = await client.post("/auth/confirmEmail", { token });
    expect((await client.follow(done)).text).toContain("new@example.com");
  });

  it("cannot be set by a tenant's owner", async () => {
    const bo = await loaded.User.create({ username: "bo", company: ada.company });
    await logIn("ada");
    for (const { id } of [ada, bo])
      await client.json("PUT", `/api/user/${id}`, { email: "x@example.com" });
    expect(await loaded.User.countBy({ email: "x@example.com" })).toBe(0);
  });

  it.each([
    "a@example.com\r\nBcc: b@example.com",
    "a@example.com, b@example.com",
    "a,b@example.com",
    '"a b"@example.com',
    "a<b@example.com",
    "é@exämple.com",
    "a@[127.0.0.1]",
  ])("such as %j is mailed or refused, and causes no fault", async (email) => {
    await logIn("ada");
    const { status } = await client.post("/auth/invite", { email });
    expect([303, 422]).toContain(status);
    expect((await outbox()).flatMap(({ to }) => to)).toHaveLength(status === 303 ? 1 : 0);
  });
});

it("invites a colleague through the pages", async () => {
  await loaded.Role.create({ name: "admin", permissions: ["*"] });
  await logIn("ada");
  const { text } = await client.get("/auth/invite");
  expect(text).toContain("company-member");
  expect(text).not.toContain("admin");
  await client.post("/auth/invite", {
    email: "bo@example.com",
    roles: ["company-member", "company-owner"],
  });
  await client.post("/auth/logout");
  const token = tokenIn(await client.get((await lastLink()).href));
  await client.post("/auth/acceptInvitation", {
    token,
    username: "bo",
    password,
    confirmation: password,
  });
  await logIn("bo");
  expect((await client.json("GET", "/api/user")).json.total).toBe(2);
});
