import { beforeAll, beforeEach, describe, expect, it } from "vitest";
import { db } from "../../dist/runtime/index.js";
import { actAs, client } from "../../dist/runtime/testing/index.js";
import { blankApp } from "../support/app.ts";

const password = "correct horse";
const logIn = (username) => client.post("/auth/login", { username, password });
const signUp = (username, company) =>
  client.post("/auth/signup", { company, username, password, confirmation: password });
const status = async (...request) => (await client.json(...request)).status;

let app;
let loaded;

beforeAll(async () => {
  app = blankApp();
  await app.ok("security-quick-start --tenant Company --signup");
  app.classes({
    Invoice: 'number!: string; company!: Company; static scopedBy = "company";',
    Line: "text!: string; invoice!: BelongsTo<Invoice>;",
    Country: "name!: string;",
  });
  app
    .edit("app/domain/Invoice.ts", /^/, 'import type { Company } from "./Company.js";\n')
    .edit("app/domain/Role.ts", "  name!: string;", "  name!: string;\n  users!: HasMany<User>;")
    .edit("app/domain/Role.ts", /^/, 'import type { HasMany } from "sangreal";\n')
    .edit("app/domain/Role.ts", /^/, 'import type { User } from "./User.js";\n');
  await app.ok("generate-all *");
  loaded = await app.load();
});

describe("someone who signs up", () => {
  let ada;
  let member;
  let admin;
  const colleague = (values) =>
    loaded.User.create({ username: "bo", company: ada.company.id, ...values });
  const rolesOf = async (username) =>
    (await loaded.User.findBy({ username }, { include: ["roles"] })).roles.map(({ name }) => name);

  beforeEach(async () => {
    await loaded.reset();
    actAs(null);
    await signUp("ada", "Acme");
    ada = await loaded.User.findBy({ username: "ada" });
    member = await loaded.Role.findBy({ name: "company-member" });
    admin = await loaded.Role.create({ name: "admin", permissions: ["*"] });
  });

  it("works with the classes that have an owner, and with no others", async () => {
    expect(await status("POST", "/api/invoice", { number: "1" })).toBe(201);
    expect(await status("GET", "/api/line")).toBe(200);
    for (const name of ["country", "company"])
      expect(await status("GET", `/api/${name}`), name).toBe(403);
  });

  it("is offered only the roles that they hold", async () => {
    const { text } = await client.get("/user/create");
    expect(text).toContain("company-member");
    expect(text).not.toContain("admin");
  });

  it("adds a member, who cannot manage users", async () => {
    await client.post("/user/save", { username: "bo", password, roles: member.id });
    await logIn("bo");
    expect(await status("GET", "/api/invoice")).toBe(200);
    expect(await status("GET", "/api/user")).toBe(403);
  });

  it("grants through a form only what they hold", async () => {
    const { id } = await colleague();
    const update = (form) => client.post(`/user/update/${id}`, form);
    const empty = await loaded.Role.create({ name: "editor" });
    for (const form of [{ roles: admin.id }, { "roles.add": admin.id }, { roles: empty.id }])
      expect((await update(form)).status).toBe(422);
    for (const permissions of ["*", "*:show", "role:*", "invoice,country:show", "@scoped,role"])
      expect((await update({ permissions })).text).toContain("that you hold yourself");
    expect((await update({ permissions: "invoice:show\n@scoped:index" })).status).toBe(303);
    expect(await rolesOf("bo")).toEqual([]);
  });

  it("cannot change a shared role, or its users, even with role:*", async () => {
    await Object.assign(ada, { permissions: ["role:*"] }).save();
    const { id } = await colleague({ roles: [admin, member] });
    await client.json("PUT", `/api/role/${member.id}`, { permissions: ["*"] });
    expect((await loaded.Role.get(member.id)).permissions).toEqual(["@scoped:*"]);
    expect(await status("PUT", `/api/role/${admin.id}`, { users: [ada.id, id] })).toBe(404);
    expect(await status("PUT", `/api/role/${member.id}`, { users: [ada.id] })).toBe(403);
    expect(await rolesOf("bo")).toHaveLength(2);
  });

  it("cannot take over someone with a permission that they lack", async () => {
    const { id } = await colleague({ permissions: ["country:*"] });
    expect(await status("PUT", `/api/user/${id}`, { password, permissions: [] })).toBe(403);
    expect(await status("DELETE", `/api/user/${id}`)).toBe(403);
  });

  it("changes and deletes a colleague who holds no more", async () => {
    const { id } = await colleague({ roles: [member] });
    expect(await status("PUT", `/api/user/${id}`, { username: "Bo", locked: true })).toBe(200);
    expect(await status("DELETE", `/api/user/${id}`)).toBe(204);
  });

  it("is told which name is taken, also by another tenant", async () => {
    await client.post("/auth/logout");
    expect((await signUp("bo", "Acme")).text).toContain("That name is taken.");
    expect((await signUp("ADA", "Globex")).text).toContain("That name is taken.");
    await signUp("bo", "Globex");
    expect((await client.post("/user/save", { username: "Ada" })).text).toContain("is taken.");
    const { json } = await client.json("POST", "/api/user", { username: "ada" });
    expect(json.errors).toMatchObject([{ field: "username", code: "unique" }]);
  });

  it("is given no role that holds *", async () => {
    await client.post("/auth/logout");
    await Object.assign(member, { permissions: ["*"] }).save();
    await expect(signUp("bo", "Globex")).resolves.toMatchObject({ status: 500 });
    expect(await loaded.Company.count()).toBe(1);
  });
});

describe("a user without a tenant", () => {
  beforeEach(async () => {
    await loaded.reset();
    actAs(null);
    await loaded.User.create({ username: "pat", password });
  });

  it("changes their password", async () => {
    await logIn("pat");
    const form = { currentPassword: password, password: "a new one", confirmation: "a new one" };
    expect((await client.post("/auth/changePassword", form)).status).toBe(303);
    expect((await logIn("pat")).status).toBe(401);
  });

  it("is not found by a wildcard", async () => {
    for (const name of ["p_t", "p%"]) expect((await logIn(name)).status).toBe(401);
  });

  it("keeps a name that differs from another only in case", async () => {
    const { id } = await loaded.User.create({ username: "other", password });
    await db().updateTable("user").set({ username: "Pat" }).where("id", "=", id).execute();
    for (const username of ["pat", "Pat"]) {
      await logIn(username);
      expect((await client.get("/auth/account")).body).toContain(`>${username}</h1>`);
      expect(await (await loaded.User.findBy({ username })).validate()).toEqual([]);
    }
    expect((await logIn("PAT")).status).toBe(401);
  });
});

describe("security-quick-start", () => {
  it("keeps the tenant on a rerun, and advises nothing", async () => {
    const before = app.snapshot();
    expect((await app.ok("security-quick-start")).output).not.toContain("Next");
    expect(app.snapshot()).toEqual(before);
    expect((await app.run("security-quick-start --tenant Team")).output).toContain(
      "already the class Company",
    );
  });

  it("says why sign-up cannot make the app's own class", async () => {
    const own = blankApp().classes({ Club: "name!: string; city!: string;" });
    const before = own.snapshot();
    const { output } = await own.run("security-quick-start --tenant Club --signup");
    expect(output).toMatch(/Club\.ts:\d+[^]*it also needs city/);
    expect(own.snapshot()).toEqual(before);
  });
});
