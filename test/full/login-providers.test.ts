import { once } from "node:events";
import { Client } from "ldapts";
import Provider from "oidc-provider";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { generatedApp } from "../support/app.ts";
import { accessibilityFaults, launchBrowser } from "../support/browser.ts";
import { query, SERVERS, startRedis } from "../support/databases.ts";
import { startDirectory } from "../support/ldap.ts";
import { freePort, start } from "../support/processes.ts";
import { ENTER, inTerminal } from "../support/terminal.ts";

const PASSWORD = "correct horse";
const APP_SECRET = "x".repeat(32);
let original, browser;

beforeAll(async () => {
  original = await generatedApp({ Race: "name!: string;" });
  await original.ok("security-quick-start --signup");
  await original.ok("create-migration");
  browser = await launchBrowser();
});
afterAll(() => browser.close());

const closing = (resource) => (onTestFinished(() => (resource.close ?? resource.stop)()), resource);
const logIn = (address, username, password) =>
  fetch(`${address}/auth/login`, {
    method: "POST",
    redirect: "manual",
    body: new URLSearchParams({ username, password }),
  });
const statusWith = async (login, url) =>
  (await fetch(url, { headers: { cookie: login.headers.getSetCookie()[0].split(";")[0] } })).status;

async function fillIn(page, values) {
  for (const [name, value] of Object.entries(values)) await page.fill(`main [name=${name}]`, value);
  await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
}

it("an admin made on a terminal logs in with Chromium, and the pages are accessible", async () => {
  const app = original.copy();
  const asking = inTerminal(app, "create-user ada --role admin");
  await asking.answer("Password", PASSWORD, ENTER);
  await asking.answer("again", PASSWORD, ENTER);
  expect(await asking.done).toMatchObject({
    code: 0,
    output: expect.not.stringContaining(PASSWORD),
  });

  const { address } = closing(await app.serve());
  const page = await browser.newPage({ baseURL: address, colorScheme: "dark" });
  await page.goto("/race/create?name=Trot");
  await fillIn(page, { username: "ada", password: "wrong" });
  const faults = await accessibilityFaults(page);
  await fillIn(page, { password: PASSWORD });
  expect(await page.inputValue("[name=name]")).toBe("Trot");
  for (const path of [
    "/auth/account",
    "/auth/changePassword",
    "/user",
    "/user/create",
    "/user/edit/1",
    "/role/show/1",
  ]) {
    await page.goto(path);
    faults.push(...(await accessibilityFaults(page)));
  }
  expect(faults).toEqual([]);
  await page.getByRole("button", { name: "Log out" }).click();
  await page.getByRole("link", { name: "Sign up" }).click();
  await fillIn(page, { username: "bo", password: PASSWORD, confirmation: PASSWORD });
  expect((await page.goto("/race")).status()).toBe(403);
});

it.each([
  ["postgres", true],
  ["postgres", false],
  ["mysql", false],
])("two packaged instances on %s share sessions and limits (Redis: %s)", async (kind, hasRedis) => {
  const app = original.copy();
  const redis = hasRedis && closing(await startRedis());
  const env = {
    APP_SECRET,
    PORT: "0",
    DATABASE_URL: await closing(await SERVERS[kind]()).create(),
    REDIS_URL: redis ? redis.url : "",
  };
  await app.ok("prod create-user ada --role admin --password-stdin", { env, input: PASSWORD });
  await app.ok("package");
  const instances = [1, 2].map(() =>
    closing(start(process.execPath, ["dist/server.js"], { cwd: app.root, env })),
  );
  const addresses = await Promise.all(
    instances.map(async (each) => (await each.printed(/http:\/\/[\d.:]+/))[0]),
  );

  const login = await logIn(addresses[0], "ada", PASSWORD);
  expect(await statusWith(login, `${addresses[1]}/api/race`)).toBe(200);
  const guesses = await Promise.all(
    Array.from({ length: 30 }, (_, n) => logIn(addresses[n % 2], "ada", `guess ${n}`)),
  );
  expect(guesses.map(({ status }) => status).sort()).toEqual([
    ...Array(5).fill(401),
    ...Array(25).fill(429),
  ]);
  expect((await query(env.DATABASE_URL, "select 1 from sangreal_store")).length > 0).toBe(
    !hasRedis,
  );
  if (redis) await redis.close();
  expect((await fetch(`${addresses[0]}/health`)).status).toBe(redis ? 503 : 200);
});

const DIRECTORY = `dn: dc=test
objectClass: dcObject
objectClass: organization
o: Test

${["ada", "bo"].map((name) => `dn: uid=${name},dc=test\nobjectClass: inetOrgPerson\ncn: ${name}\nsn: ${name}\nuserPassword: ${PASSWORD}\n`).join("\n")}
dn: cn=staff,dc=test
objectClass: groupOfNames
member: uid=ada,dc=test
member: uid=nobody,dc=test
`;

it("LDAP groups are roles, and leaving one counts at once", async () => {
  const { url } = closing(await startDirectory(DIRECTORY));
  const realm = `ldapRealm({ url: "${url}", bindDn: "cn=admin,dc=test", bindPassword: "manager", userBase: "dc=test", groupBase: "dc=test", permissions: { staff: ["race:*"] } })`;
  const app = original
    .copy()
    .edit("config/security.ts", "Realm()]", `Realm(), ${realm}]`)
    .edit("config/security.ts", /^/, 'import { ldapRealm } from "sangreal/security";\n');
  const { address } = closing(await app.serve());
  const [ada, bo] = [await logIn(address, "ADA", PASSWORD), await logIn(address, "bo", PASSWORD)];
  expect([
    await statusWith(ada, `${address}/api/race`),
    await statusWith(bo, `${address}/api/race`),
  ]).toEqual([200, 403]);
  for (const [name, password] of [
    ["ada", ""],
    ["ada", "wrong"],
    ["a*", PASSWORD],
    ["ada)(cn=*", PASSWORD],
  ])
    expect((await logIn(address, name, password)).status).toBe(401);

  const manager = new Client({ url });
  await manager.bind("cn=admin,dc=test", "manager");
  await manager.del("cn=staff,dc=test");
  await manager.unbind();
  expect(await statusWith(ada, `${address}/api/race`)).toBe(403);
});

it("OpenID Connect signs in a linked identity, and never one that only shares a name", async () => {
  const [port, providerPort] = [await freePort(), await freePort()];
  const issuer = `http://127.0.0.1:${providerPort}`;
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: "app",
        client_secret: "shared",
        redirect_uris: [`http://127.0.0.1:${port}/auth/callback`],
      },
    ],
    pkce: { required: () => true },
    conformIdTokenClaims: false,
    claims: { profile: ["preferred_username"], email: ["email"] },
    findAccount: (_, sub) => ({
      accountId: sub,
      claims: () => ({ sub, preferred_username: "ada", email: "ada" }),
    }),
  }).listen(providerPort, "127.0.0.1");
  await once(provider, "listening");
  onTestFinished(() => provider.close().closeAllConnections());

  const app = original.copy();
  await app.ok("create-user ada --role admin --password-stdin", { input: PASSWORD });
  const serve = () =>
    app.serve(
      { env: { OIDC_ISSUER: issuer, OIDC_CLIENT_ID: "app", OIDC_CLIENT_SECRET: "shared" } },
      `run-app --port ${port}`,
    );
  const server = closing(await serve());
  const visit = async (path) => {
    const page = await browser.newPage({ baseURL: server.address });
    await page.goto(path);
    return page;
  };
  const signOn = async (page, control, identity) => {
    await page.getByText(control).click();
    await page.fill("[name=login]", identity);
    await page.fill("[name=password]", "any");
    await page.getByRole("button", { name: "Sign-in" }).click();
    await page.getByRole("button", { name: "Continue" }).click();
    await page.waitForURL(`${server.address}/**`);
    return page.locator("body").innerText();
  };

  expect(await signOn(await visit("/race"), "Use single sign-on", "id-1")).toContain(
    "not linked to an account",
  );
  const linking = await visit("/auth/account");
  await fillIn(linking, { username: "ada", password: PASSWORD });
  await signOn(linking, "Link single sign-on", "id-1");
  const linked = await visit("/race");
  await signOn(linked, "Use single sign-on", "id-1");
  expect(await linked.locator("h1").textContent()).toBe("Races");
  expect(
    await (await visit("/auth/callback?code=made-up&state=x")).getByRole("alert").innerText(),
  ).toContain("did not succeed");

  await server.stop();
  app.edit("config/security.ts", "createUsers: false", "createUsers: true");
  closing(await serve());
  expect(await signOn(await visit("/race"), "Use single sign-on", "id-2")).toMatch(
    /ada-\w{8}[^]*Not allowed/,
  );
});
