import { once } from "node:events";
import { createServer, get } from "node:http";
import { transform } from "esbuild";
import { sign } from "hono/jwt";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { generatedApp } from "../support/app.ts";
import { accessibilityFaults, launchBrowser } from "../support/browser.ts";
import { execute, start, succeeding } from "../support/processes.ts";
import { follow, readDoc, sectionOf } from "../support/walkthrough.ts";

const ADA = { username: "ada", password: "correct horse" };
const CREATE_ADA = "create-user ada --role admin --password-stdin";
let original, browser;

beforeAll(async () => {
  original = await generatedApp({ Race: "name!: string;" });
  await original.ok("security-quick-start");
  await original.ok(CREATE_ADA, { input: ADA.password });
  // The app's own packages are in reach already, so npm is to install only what a recipe adds.
  const manifest = JSON.parse(original.read("package.json"));
  const bare = { ...manifest, dependencies: undefined, devDependencies: undefined };
  original.write("package.json", `${JSON.stringify(bare, null, 2)}\n`);
  original.edit("tsconfig.json", '"app",', '"app",\n    "frontend",');
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function applyRecipe(heading) {
  const app = await follow(sectionOf(readDoc("recipes.md"), heading), original.copy());
  await app.check();
  return app;
}

async function serveRecipe(heading, env) {
  const app = await applyRecipe(heading);
  const server = await app.serve({ env });
  onTestFinished(() => server.stop());
  return { ...server, app };
}

async function logIn({ address }, options) {
  const page = await browser.newPage({ baseURL: address, ...options });
  onTestFinished(() => page.close());
  await page.request.post("/auth/login", { form: ADA });
  return page;
}

/** Serves an empty page, and `script` as /races.js. Gives its origin. */
async function serveFrontEnd(script) {
  const server = createServer(({ url }, response) => {
    const isScript = url === "/races.js";
    response.setHeader("Content-Type", isScript ? "text/javascript" : "text/html");
    response.end(isScript ? script() : "<title>Front end</title>");
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

it("a front end on a listed origin writes and reads errors, and one on another cannot", async () => {
  const [listed, other] = [await serveFrontEnd(() => code), await serveFrontEnd(() => code)];
  const server = await serveRecipe("A front end on another origin", { CORS_ORIGINS: listed });
  const { code } = await transform(server.app.read("frontend/races.ts"), { loader: "ts" });
  const page = await logIn(server);
  const made = await page.request.post("/auth/createToken", { data: { name: "Front end" } });
  const { token } = await made.json();
  const addRace = (...args) =>
    page.evaluate(
      `import("/races.js").then(({ addRace }) => addRace(...${JSON.stringify([server.address, ...args])}))`,
    );

  await page.goto(listed);
  expect(await addRace(token, "Trot")).toMatch(/\/api\/race\/1$/);
  await expect(addRace(token, "")).rejects.toThrow(/422: Name/);
  await expect(addRace("wrong", "Dash")).rejects.toThrow("401");
  await page.goto(other);
  await expect(addRace(token, "Dash")).rejects.toThrow("Failed to fetch");
  expect(await (await page.request.get("/api/race")).json()).toMatchObject({ total: 1 });

  await server.stop();
  const configured = await server.app.serve();
  onTestFinished(() => configured.stop());
  const origin = "https://app.example.com";
  const { headers } = await configured.fetch("/api/race", { headers: { origin } });
  expect(headers.get("access-control-allow-origin")).toBe(origin);
});

it("a JWT logs in, unless it is expired, forged, unsigned or a locked user's", async () => {
  const JWT_SECRET = "s".repeat(32);
  const server = await serveRecipe("`Authorization: Token", { JWT_SECRET });
  const send = (method, path, body, token) =>
    server.fetch(path, {
      method,
      body: JSON.stringify(body),
      headers: {
        "content-type": "application/json",
        ...(token && { authorization: `Token ${token}` }),
      },
    });
  const statusWith = async (token) => (await send("GET", "/api/race", undefined, token)).status;

  expect((await send("POST", "/api/login", { ...ADA, password: "wrong" })).status).toBe(401);
  const { token } = await (await send("POST", "/api/login", ADA)).json();
  expect((await send("POST", "/api/race", { name: "Trot" }, token)).status).toBe(201);

  const claims = { sub: "ada", exp: Math.floor(Date.now() / 1000) + 600 };
  expect(await statusWith(await sign(claims, JWT_SECRET))).toBe(200);
  const none = Buffer.from('{"alg":"none","typ":"JWT"}').toString("base64url");
  const refused = {
    missing: undefined,
    malformed: "a.b.c",
    expired: await sign({ ...claims, exp: claims.exp - 1200 }, JWT_SECRET),
    endless: await sign({ sub: "ada" }, JWT_SECRET),
    forged: await sign(claims, "f".repeat(32)),
    unsigned: `${none}.${token.split(".")[1]}.`,
    unknown: await sign({ ...claims, sub: "nobody" }, JWT_SECRET),
  };
  for (const [kind, each] of Object.entries(refused))
    expect(await statusWith(each), kind).toBe(401);

  const bo = { username: "bo", password: ADA.password };
  const { id } = await (await send("POST", "/api/user", bo, token)).json();
  const bosToken = (await (await send("POST", "/api/login", bo)).json()).token;
  expect(await statusWith(bosToken)).toBe(403);
  await send("PATCH", `/api/user/${id}`, { locked: true }, token);
  expect(await statusWith(bosToken)).toBe(401);
});

it("a name in a header is believed from the proxy, and from no one else", async () => {
  const [proxy, stranger] = ["127.0.0.2", "127.0.0.1"];
  const app = await applyRecipe("A login passed on");
  const env = {
    PROXY_ADDRESSES: `127.0.0.3, ${proxy}`,
    TRUST_PROXY: "1",
    APP_SECRET: "x".repeat(32),
    DATABASE_URL: `sqlite:${app.path("data/production.db")}`,
    HOST: "127.0.0.1",
    PORT: "0",
  };
  await app.ok("create-migration");
  await app.ok("package");
  await app.ok(`prod ${CREATE_ADA}`, { env, input: ADA.password });
  const server = start(process.execPath, ["dist/server.js"], { cwd: app.root, env });
  onTestFinished(() => server.stop());
  const [address] = await server.printed(/http:\/\/[\d.]+:\d+/);
  async function statusFrom(localAddress, user, path = "/api/race") {
    const headers = { "x-forwarded-for": proxy, ...(user && { "x-remote-user": user }) };
    const [response] = await once(get(address + path, { localAddress, headers }), "response");
    return response.resume().statusCode;
  }

  expect(await statusFrom(proxy, "ada")).toBe(200);
  expect(await statusFrom(proxy, "ada@EXAMPLE.COM", "/race")).toBe(200);
  expect(await statusFrom(proxy, "ada@EXAMPLE.ORG")).toBe(401);
  expect(await statusFrom(proxy, "nobody")).toBe(401);
  expect(await statusFrom(proxy, undefined)).toBe(401);
  expect(await statusFrom(stranger, "ada")).toBe(401);
  expect(await statusFrom(stranger, undefined, "/auth/login")).toBe(200);
});

it("htmx searches within the default policy, and leaves for the login page", async () => {
  const page = await logIn(await serveRecipe("htmx"));
  for (const name of ["Turkey Trot", "Mad Dash"])
    await page.request.post("/api/race", { data: { name } });
  const complaints = [];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));

  const response = await page.goto("/finder");
  expect(response.headers()["content-security-policy"]).toMatch(/^default-src 'self';(?!.*unsafe)/);
  expect(await page.locator("#found li").count()).toBe(2);
  await page.fill("main [name=q]", "trot");
  await page.getByText("Mad Dash").waitFor({ state: "detached" });
  expect(await page.locator("#found li").allTextContents()).toEqual(["Turkey Trot"]);
  expect(page.url()).toMatch(/\/finder$/);
  expect(complaints).toEqual([]);

  await page.context().clearCookies();
  await page.fill("main [name=q]", "dash");
  await page.waitForURL("**/auth/login*");
});

it("Tailwind's utilities win over the app's styles, and reach the package", async () => {
  const server = await serveRecipe("Tailwind");
  const page = await logIn(server);
  await page.goto("/race");
  const styleOf = ({ ownerDocument }) => {
    const style = ownerDocument.defaultView.getComputedStyle(ownerDocument.querySelector(".brand"));
    return [style.fontSize, style.textTransform];
  };
  expect(await page.locator("body").evaluate(styleOf)).toEqual(["24px", "uppercase"]);

  const { app } = server;
  const { packages } = JSON.parse(app.read("package-lock.json"));
  const { allowScripts } = JSON.parse(app.read("package.json"));
  for (const [path, { hasInstallScript }] of Object.entries(packages))
    if (hasInstallScript)
      expect(allowScripts[path.split("node_modules/").at(-1)], path).toBe(false);

  app.remove("public/tailwind.css");
  await succeeding(execute("npm", ["run", "prebuild"], { cwd: app.root }));
  await app.ok("create-migration");
  await app.ok("package");
  expect(app.read("dist/public/tailwind.css")).toContain("uppercase");
});

it("a phone gets its own layout, and caches are told so", async () => {
  const server = await serveRecipe("Another layout for phones", {
    CORS_ORIGINS: "https://example.com",
  });
  const phone = await logIn(server, {
    userAgent: "Mozilla/5.0 (Linux; Android 14) Chrome/130.0 Mobile Safari/537.36",
    viewport: { width: 900, height: 400 },
  });
  const desktop = await logIn(server);
  for (const path of ["/missing", "/race"])
    for (const page of [phone, desktop]) {
      const { vary } = await (await page.goto(path)).allHeaders();
      expect(vary.split(", "), path).toEqual(expect.arrayContaining(["User-Agent", "Origin"]));
      expect(await page.locator(".sidebar").count()).toBe(page === phone ? 0 : 1);
    }
  expect((await phone.locator("main").boundingBox()).width).toBeGreaterThan(800);
  await phone.click("summary");
  expect(await accessibilityFaults(phone)).toEqual([]);
  await phone.click('details a[href="/user"]');
  await phone.waitForURL("**/user");
  await server.app.ok("test-app");
});
