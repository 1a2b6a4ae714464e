import { once } from "node:events";
import Provider from "oidc-provider";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { generatedApp } from "../support/app.ts";
import { launchBrowser } from "../support/browser.ts";
import { freePort } from "../support/processes.ts";

const CLIENT = { client_id: "12-app.example_x", client_secret: "sha-red_secret" };
let app, browser;

beforeAll(async () => {
  app = await generatedApp({ Race: "name!: string;" });
  await app.ok("security-quick-start");
  app.edit("config/security.ts", "createUsers: false", "createUsers: true");
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function serve(issuer, secret = CLIENT.client_secret) {
  const env = { OIDC_ISSUER: issuer, OIDC_CLIENT_ID: CLIENT.client_id, OIDC_CLIENT_SECRET: secret };
  const server = await app.serve({ env });
  onTestFinished(() => server.stop());
  return server;
}

/** `accepts` gets the token request's Authorization header, to play a provider that is stricter than this one. */
async function signOn({ methods, accepts = (_header) => true, secret = undefined }) {
  const port = await freePort();
  const issuer = `http://127.0.0.1:${port}`;
  const server = await serve(issuer, secret);
  const provider = new Provider(issuer, {
    clients: [
      {
        ...CLIENT,
        token_endpoint_auth_method: methods[0],
        redirect_uris: [`${server.address}/auth/callback`],
      },
    ],
    clientAuthMethods: methods,
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub }) }),
  });
  provider.use((context, next) =>
    context.path !== "/token" || accepts(context.get("authorization"))
      ? next()
      : Object.assign(context, { status: 401, body: { error: "invalid_client" } }),
  );
  const listening = provider.listen(port, "127.0.0.1");
  await once(listening, "listening");
  onTestFinished(() => listening.close().closeAllConnections());

  const page = await browser.newPage();
  await page.goto(`${server.address}/auth/openId`);
  await page.fill("[name=login]", "id-1");
  await page.fill("[name=password]", "any");
  await page.getByRole("button", { name: "Sign-in" }).click();
  await page.getByRole("button", { name: "Continue" }).click();
  await page.waitForURL(`${server.address}/**`);
  return { server, text: await page.locator("body").innerText() };
}

const [BASIC, POST] = ["client_secret_basic", "client_secret_post"];
const UNDECODED = `Basic ${btoa(`${CLIENT.client_id}:${CLIENT.client_secret}`)}`;

it.each([
  ["advertises only a posted secret", [POST], (header) => !header],
  ["does not decode a Basic client id", [BASIC], (header) => header === UNDECODED],
  ["advertises both, and takes this client's only when posted", [BASIC, POST], (header) => !header],
])("signs in with a provider that %s", async (_, methods, accepts) => {
  expect((await signOn({ methods, accepts })).text).toContain("Log out");
});

it("logs the provider's error, and not the secret", async () => {
  const { server, text } = await signOn({ methods: [BASIC], secret: "mistyped" });
  expect(text).toContain("did not succeed");
  await server.printed(/OpenID Connect: .*invalid_client/);
  expect(server.result.output).not.toContain("mistyped");
});

it("answers 503 while the provider is down", async () => {
  const response = await (
    await serve(`http://127.0.0.1:${await freePort()}`)
  ).fetch("/auth/openId");
  expect([response.status, await response.text()]).toEqual([
    503,
    expect.stringContaining("(ECONNREFUSED)"),
  ]);
});
