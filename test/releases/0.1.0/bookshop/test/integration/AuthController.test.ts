import { randomUUID } from "node:crypto";
import { actAs, client } from "sangreal/testing";
import { url } from "sangreal/web";
import { beforeEach, describe, expect, it } from "vitest";
import { Role } from "../../app/domain/Role.js";
import { User } from "../../app/domain/User.js";

const password = randomUUID();
const at = (action: string) => url({ controller: "auth", action });
const logIn = (secret: string = password) =>
  client.post(at("login"), { username: "ada", password: secret });
const usersAt = (id?: number | string) => url({ controller: "user", id, api: true });
const listStatus = async () => (await client.json("GET", usersAt())).status;

describe("AuthController", () => {
  let ada: User;
  beforeEach(async () => {
    actAs(null);
    ada = await User.create({ username: "ada", password, permissions: ["user:*"] });
  });

  it("lets a user in, and out again", async () => {
    expect(await listStatus()).toBe(401);
    await logIn();
    expect(await listStatus()).toBe(200);
    await client.post(at("logout"));
    expect(await listStatus()).toBe(401);
  });

  it("comes back to the page that was asked for", async () => {
    const page = url({ controller: "user" });
    expect((await client.get(page)).location).toBe(at("login"));
    expect((await logIn()).location).toBe(page);
  });

  it("refuses a wrong password, and then too many", async () => {
    expect((await logIn("wrong")).status).toBe(401);
    await Promise.all(Array.from({ length: 10 }, () => logIn("wrong")));
    expect((await logIn()).status).toBe(429);
  });

  it("takes notice of lost rights, and of a lock, on the next request", async () => {
    await logIn();
    ada.permissions = [];
    await ada.save();
    expect(await listStatus()).toBe(403);
    ada.locked = true;
    await ada.save();
    expect(await listStatus()).toBe(401);
  });

  it("changes a password only for someone who knows it", async () => {
    const change = { password: "a new password", confirmation: "a new password" };
    await logIn();
    expect(
      (await client.post(at("changePassword"), { ...change, currentPassword: "wrong" })).status,
    ).toBe(401);
    await client.post(at("changePassword"), { ...change, currentPassword: password });
    expect((await logIn()).status).toBe(401);
    expect((await logIn(change.password)).status).toBeLessThan(400);
  });

  it("gives nobody a role for asking, and sends no hash", async () => {
    const admin = await Role.create({ name: "admin", permissions: ["*"] });
    await logIn();
    const response = await client.json("PUT", usersAt(ada.id), {
      roles: [admin.id],
      permissions: ["*"],
    });
    expect(response.json).toMatchObject({ roles: [], permissions: ada.permissions });
    expect(response.body).not.toContain("argon2");
  });
});
