import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { startApplication } from "../../dist/runtime/application.js";
import { log } from "../../dist/runtime/index.js";
import { flushLog } from "../../dist/runtime/support/log.js";
import { generatedApp } from "../support/app.ts";

const FRONT = "https://front.example";
let folder, loaded, application;

beforeAll(async () => {
  folder = await generatedApp({ Race: "name!: string;" });
  loaded = await folder
    .write(
      "config/middleware.ts",
      `import { basicAuth } from "hono/basic-auth";
      import { compress } from "hono/compress";
      export default function configure(app) {
        app.use(compress());
        app.use(async (c, next) => {
          c.set("tenant", "acme");
          c.header("X-Before", "yes");
          if (c.req.query("peek")) await c.req.text();
          await next();
        });
        app.use("/desk/secret", basicAuth({ username: "a", password: "b" }));
        app.get("/ping", (c) => c.text("pong"));
        app.get("/away", () => Response.redirect("https://example.com/"));
        app.get("/broken", () => { throw new Error("broken on purpose"); });
      }`,
    )
    .write(
      "app/views/desk/slow.tsx",
      `import { ErrorBoundary, Suspense } from "hono/jsx";
      const Slow = async ({ text }) => <p>{await Promise.resolve(text)}</p>;
      const Failing = async () => { throw new Error("no"); };
      export const SlowView = () => (
        <html><body>
          <ErrorBoundary fallback="failed"><Slow text="in a boundary" /></ErrorBoundary>
          <ErrorBoundary fallback="the fallback"><Failing /></ErrorBoundary>
          <Suspense fallback="waiting"><Slow text="in suspense" /></Suspense>
        </body></html>
      );`,
    )
    .write(
      "app/controllers/DeskController.ts",
      `import { log } from "sangreal";
      import { Controller, httpContext } from "sangreal/web";
      import { SlowView } from "../views/desk/slow.js";
      export class DeskController extends Controller {
        secret() { return this.text("secret"); }
        slow() { return this.render(SlowView, {}); }
        thrown() { throw "only text"; }
        async echo() { return this.json(await httpContext().req.json()); }
        tenant() {
          httpContext().header("X-Action", "yes");
          log.info("Asked", { total: 10n, error: new Error("kept") });
          log.debug("Not written");
          return this.text(httpContext().get("tenant"));
        }
      }`,
    )
    .write("public/.well-known/apple-app-site-association", "{}")
    .write("public/.well-known/.hidden", "no")
    .write("public/.private/key.txt", "no")
    .write("public/digits 100%.txt", "0123456789")
    .load();
});

const start = (options) =>
  startApplication(
    { ...loaded.definition, config: { ...loaded.definition.config, ...options } },
    "test",
    folder.root,
  );

async function restart(options = {}) {
  await application?.close();
  application = undefined;
  application = await start(options);
}
const send = async (path, headers = {}, init = {}) =>
  application.fetch(new Request(`http://localhost${path}`, { headers, ...init }));
const post = (path, headers = {}, body = '{"name":"Trot"}') =>
  send(path, { "content-type": "application/json", ...headers }, { method: "POST", body });

beforeEach(() => restart({ cors: { origins: [`${FRONT}:443/`] } }));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

describe("config/middleware.ts", () => {
  it("wraps Sangreal's routes, and has its own under the base path", async () => {
    await restart({ basePath: "/club" });
    const page = await send("/club/race", { "accept-encoding": "gzip" });
    expect(page.headers.get("content-encoding")).toBe("gzip");
    const own = await send("/club/ping");
    expect([await own.text(), own.headers.get("x-frame-options")]).toEqual(["pong", "DENY"]);
    expect((await send("/ping")).status).toBe(404);
    expect((await send("/club/away")).headers.get("location")).toBe("https://example.com/");
  });

  it.each(["/race", "/api/race", "/nowhere", "/health", "/styles.css"])(
    "a header set on the way in reaches the answer to %s",
    async (path) => expect((await send(path)).headers.get("x-before")).toBe("yes"),
  );

  it("a Hono exception brings its own response, and any other fault gets the error page", async () => {
    const errors = vi.spyOn(console, "error").mockImplementation(() => {});
    const refused = await send("/desk/secret");
    expect([refused.status, refused.headers.get("www-authenticate")]).toEqual([
      401,
      'Basic realm="Secure Area"',
    ]);
    for (const path of ["/broken", "/desk/thrown"]) {
      const response = await send(path);
      expect([response.status, response.headers.get("x-frame-options")]).toEqual([500, "DENY"]);
      expect(await response.text()).toContain("<!doctype html>");
    }
    expect(errors.mock.calls.join()).toMatch(/broken on purpose.*only text/s);
  });

  it("a body that it has read is still bound, and still limited", async () => {
    expect((await post("/api/race?peek=1")).status).toBe(201);
    expect((await post("/api/race?peek=1", {}, " ".repeat(2 ** 21))).status).toBe(413);
  });
});

it("httpContext() has what middleware set, the body, and a way to add headers", async () => {
  vi.spyOn(console, "log").mockImplementation(() => {});
  const response = await send("/desk/tenant");
  expect([await response.text(), response.headers.get("x-action")]).toEqual(["acme", "yes"]);
  expect(await (await post("/desk/echo")).json()).toEqual({ name: "Trot" });
});

it("async components render inside ErrorBoundary and Suspense", async () => {
  const page = await (await send("/desk/slow")).text();
  expect(page).toMatch(/^<!doctype html><html>/);
  for (const text of ["<p>in a boundary</p>", "the fallback", "<p>in suspense</p>"])
    expect(page).toContain(text);
});

describe("another origin", () => {
  const from = (origin) => ({ origin, "sec-fetch-site": "cross-site" });
  const allowed = ({ status, headers }) => [status, headers.get("access-control-allow-origin")];
  const preflight = (origin) =>
    send(
      "/api/race",
      {
        origin,
        "access-control-request-method": "POST",
        "access-control-request-headers": "authorization",
      },
      { method: "OPTIONS" },
    );

  it("that is listed gets preflights, may write, and can read errors", async () => {
    const answer = await preflight(FRONT);
    expect(allowed(answer)).toEqual([204, FRONT]);
    expect(answer.headers.get("access-control-allow-headers")).toBe("authorization");
    expect(answer.headers.has("access-control-allow-credentials")).toBe(false);
    const created = await post("/api/race", from(FRONT));
    expect(allowed(created)).toEqual([201, FRONT]);
    expect(created.headers.get("access-control-expose-headers")).toContain("Location");
    expect(allowed(await post("/api/race", from(FRONT), "{}"))).toEqual([422, FRONT]);
    expect(allowed(await send("/api/nothing", from(FRONT)))).toEqual([404, FRONT]);
  });

  it.each([`${FRONT}.evil.example`, "http://front.example", "null"])(
    "%s gets nothing",
    async (origin) => {
      expect(allowed(await preflight(origin))).toEqual([405, null]);
      const refused = await post("/api/race", from(origin));
      expect([...allowed(refused), refused.headers.get("vary")]).toEqual([
        403,
        null,
        expect.stringContaining("Origin"),
      ]);
    },
  );

  it("comes from CORS_ORIGINS, with credentials if so set", async () => {
    vi.stubEnv("CORS_ORIGINS", "http://localhost:5173, https://b.example");
    await restart({ cors: { origins: [FRONT], credentials: true } });
    expect(
      (await preflight("https://b.example")).headers.get("access-control-allow-credentials"),
    ).toBe("true");
    expect(allowed(await preflight(FRONT))).toEqual([405, null]);
  });

  it("under * may write JSON, but not post a form, which would carry the visitor's login", async () => {
    await restart({ cors: { origins: ["*"] } });
    expect(allowed(await post("/api/race", from(FRONT)))).toEqual([201, "*"]);
    const form = { ...from(FRONT), "content-type": "application/x-www-form-urlencoded" };
    expect((await post("/race/save", form, "name=Trot")).status).toBe(403);
  });

  it.each([
    [
      { origins: ["front.example"] },
      /config\/application.ts: cors: "front.example" is not an origin/,
    ],
    [{ origins: [`${FRONT}/app`] }, /is not an origin/],
    [{ origins: ["https://*.example"] }, /is not an origin/],
    [{ origins: ["*"], credentials: true }, /any site/],
  ])("%j is refused at start", (cors, error) => expect(restart({ cors })).rejects.toThrow(error));
});

describe("the log", () => {
  it("gives each line of a request that request's id", async () => {
    await restart({ logging: { format: "json", requests: true } });
    const write = vi.spyOn(process.stdout, "write").mockImplementation(() => true);
    const responses = await Promise.all([
      send("/desk/tenant"),
      send("/desk/tenant", { "x-request-id": "from-proxy" }),
    ]);
    log.info("Outside", { level: "forged" });
    flushLog();
    const lines = write.mock.calls
      .join("")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const ids = responses.map(({ headers }) => headers.get("x-request-id"));
    expect(ids).toEqual([expect.stringMatching(/^[\da-f-]{36}$/), "from-proxy"]);
    for (const id of ids)
      expect(lines.filter(({ requestId }) => requestId === id)).toMatchObject([
        {
          level: "info",
          message: "Asked",
          total: "10",
          error: expect.stringContaining("Error: kept"),
        },
        { path: "/desk/tenant", status: 200 },
      ]);
    expect(lines.at(-1)).toEqual({ time: expect.any(String), level: "info", message: "Outside" });
  });

  it("keeps a visitor's line break from starting a line, and survives a field that refers to itself", () => {
    const written = vi.spyOn(console, "log").mockImplementation(() => {});
    const loop = { name: "kept" };
    loop.self = loop;
    log.info("a\nerror: forged", loop);
    expect(written.mock.calls).toEqual([['a\n  error: forged {"name":"kept"}']]);
  });
});

describe("a public file", () => {
  const DIGITS = "/digits%20100%25.txt";

  it.each([
    ["/.well-known/apple-app-site-association", 200],
    ["/.well-known/.hidden", 404],
    ["/.private/key.txt", 404],
    ["/.well-known/..%2F.private%2Fkey.txt", 404],
    ["/..%2Fpackage.json", 404],
  ])("%s is %i", async (path, status) => expect((await send(path)).status).toBe(status));

  it("is served in ranges, unless it has changed since the download began", async () => {
    const part = await send(DIGITS, { range: "bytes=2-4" });
    expect([part.status, part.headers.get("content-range"), await part.text()]).toEqual([
      206,
      "bytes 2-4/10",
      "234",
    ]);
    expect((await send(DIGITS, { range: "bytes=20-" })).status).toBe(416);
    const stale = await send(DIGITS, { range: "bytes=2-4", "if-range": new Date(0).toUTCString() });
    expect([stale.status, await stale.text()]).toEqual([200, "0123456789"]);
  });

  it("is not sent again if its tag is in the list", async () => {
    const tag = (await send(DIGITS)).headers.get("etag");
    expect((await send(DIGITS, { "if-none-match": `"other", ${tag}` })).status).toBe(304);
    expect((await send(DIGITS, { "if-none-match": '"other"' })).status).toBe(200);
  });
});

it("two applications in one process keep their own data and settings", async () => {
  const other = await start({ name: "The other one" });
  await post("/api/race");
  const get = (path) => other.fetch(new Request(`http://localhost${path}`));
  expect([
    (await (await send("/api/race")).json()).total,
    (await (await get("/api/race")).json()).total,
  ]).toEqual([1, 0]);
  expect(await (await get("/")).text()).toContain("The other one");
  expect(await (await send("/")).text()).not.toContain("The other one");
  await other.close();
});
