import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { showMail } from "../../dist/launcher/mail-page.js";
import { listFiles } from "../../dist/readers/files.js";
import { db, withTransaction } from "../../dist/runtime/index.js";
import { absoluteUrl } from "../../dist/runtime/mail/index.js";
import { checkMailSettings, defaultSender, linkPrefix } from "../../dist/runtime/mail/settings.js";
import { smtpOptions } from "../../dist/runtime/mail/smtp-url.js";
import { client, outbox, runJobs } from "../../dist/runtime/testing/index.js";
import { testApplication } from "../../dist/runtime/testing/setup.js";
import { blankApp } from "../support/app.ts";
import { mailApp } from "../support/mail-app.ts";

let app;
beforeAll(async () => {
  app = await mailApp();
});
afterEach(() => vi.unstubAllEnvs());

const dependenciesOf = (folder) =>
  Object.keys(JSON.parse(folder.read("package.json")).dependencies);

describe("create-mailer", () => {
  it("writes code that passes the app's checks and tests", async () => {
    await app.check();
    expect((await app.ok("test-app InvoiceMailer")).output).toMatch(/2 passed/);
  });

  it("adds the libraries, which an upgrade keeps", async () => {
    const copy = app.copy();
    await copy.ok("upgrade --no-install");
    for (const each of [app, copy])
      expect(dependenciesOf(each)).toEqual([
        "hono",
        "html-to-text",
        "kysely",
        "nodemailer",
        "sangreal",
      ]);
  });

  it.each(["send", "two-words", "sent Sent"])("refuses %s and writes nothing", async (names) => {
    const blank = blankApp();
    const before = blank.snapshot();
    expect(await blank.run(`create-mailer Invoice ${names}`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("cannot name a mail"),
    });
    expect(blank.snapshot()).toEqual(before);
  });
});

describe("a mailer", () => {
  let loaded;
  let mailer;
  beforeAll(async () => {
    const copy = app.copy();
    copy.write(
      "app/bootstrap.ts",
      'import { NoteMailer } from "./mailers/NoteMailer.js";\nexport default () => new NoteMailer();',
    );
    loaded = await copy.load((config) => ({ ...config, basePath: "/shop" }));
    mailer = loaded.definition.bootstrap();
  });
  beforeEach(() => {
    vi.stubEnv("APP_URL", "https://app.example.com");
    return loaded.reset();
  });
  const LINKS = ["https://app.example.com/shop/note/send?a=1&b=2", "https://app.example.com/shop/"];
  const mail = { to: "ada@example.com", subject: "A note" };

  it("makes the text from the view, in which a user's text stays text", async () => {
    const typed = '<b>R&D</b> href="/x"';
    await mailer.note(mail, typed);
    const [{ from, html, text, links }] = await outbox();
    expect(from).toBe("no-reply@app.example.com");
    expect(html).toContain("<p>&lt;b&gt;R&amp;D&lt;/b&gt; href=&quot;/x&quot;</p>");
    expect(text).toBe(`Grüße\n\n${typed}\n\n${LINKS[0]} Home ${LINKS[1]}`);
    expect(links).toEqual(LINKS);
  });

  it("links to APP_URL, whatever host the request names, and from a job", async () => {
    await (await testApplication()).fetch(new Request("http://other.example/shop/note/send"));
    await client.get("/shop/note/later");
    expect(await outbox()).toHaveLength(1);
    await runJobs();
    expect((await outbox()).map(({ links }) => links)).toEqual([LINKS, LINKS]);
    expect(absoluteUrl("/")).toBe(LINKS[1]);
  });

  it.each([
    "ada@example.com, eve@example.com",
    "ada@example.com;eve@example.com",
    "ada@example.com\r\nBcc: eve@example.com",
    "ada@example.com\n",
    "Ada <eve@example.com>",
    "",
    null,
  ])("refuses the address %j", async (address) => {
    for (const field of ["to", "cc", "bcc", "replyTo"])
      await expect(mailer.note({ ...mail, [field]: address })).rejects.toThrow(
        `The "${field}" of a mail`,
      );
    expect(await outbox()).toEqual([]);
  });

  it("sends nothing from a transaction that is undone", async () => {
    const undone = withTransaction(async () => {
      await mailer.note(mail);
      throw new Error("undone");
    });
    await expect(undone).rejects.toThrow("undone");
    expect(await outbox()).toEqual([]);
  });

  it("stores nothing readable while the mail waits", async () => {
    await mailer.note(mail, "token-1234");
    const rows = await db().selectFrom("sangreal_job").selectAll().execute();
    expect(rows).toHaveLength(1);
    expect(JSON.stringify(rows)).not.toMatch(/token-1234|ada@/);
  });
});

describe("the settings", () => {
  const production = {
    name: "Shop",
    environment: "production",
    isDeployed: true,
    basePath: "/shop",
  };
  const valid = { MAIL_URL: "smtp://localhost", APP_URL: "https://example.com", MAIL_FROM: "" };
  const set = (variables) =>
    Object.entries({ ...valid, ...variables }).forEach(([name, value]) => vi.stubEnv(name, value));

  it.each([
    [{ MAIL_URL: "", APP_URL: "" }, /MAIL_URL must be set.*APP_URL must be set/s],
    [{ APP_URL: "example.com" }, /APP_URL must start with/],
    [{ APP_URL: "http://127.0.0.1:8080" }, /MAIL_FROM must be set/],
    [{ MAIL_FROM: "a@example.com, b@example.com" }, /MAIL_FROM is not one/],
    [{ MAIL_URL: "http://ada:hunter2@localhost" }, /must start with smtp/],
    [{ MAIL_URL: "smtp://ada:hunter2#@localhost" }, /not a valid URL/],
    [{ MAIL_URL: "smtp://ada:hunter2%@localhost" }, /stray %/],
    [{ MAIL_URL: "smtp://ada:hunter2@localhost?ignoreTLS=true" }, /only over TLS/],
    [{ MAIL_URL: "smtp://ada:hunter2@localhost?debug=true" }, /unknown option/],
  ])("refuse %j, and show no password", (variables, message) => {
    set(variables);
    expect(() => checkMailSettings(production)).toThrow(message);
    expect(() => checkMailSettings(production)).not.toThrow("hunter2");
  });

  it("require TLS with a login, whatever the query says", () => {
    expect(smtpOptions("smtp://ada:x@localhost?requireTLS=false").requireTLS).toBe(true);
  });

  it.each(["https://example.com", "https://example.com/shop/"])(
    "give the base path once for %s",
    (APP_URL) => {
      set({ APP_URL });
      expect(linkPrefix(production)).toBe("https://example.com");
    },
  );

  it("read a sender with a name", () => {
    set({ MAIL_FROM: '"Shop, Inc." <shop@example.com>' });
    expect(defaultSender(production)).toEqual({ name: "Shop, Inc.", address: "shop@example.com" });
  });
});

it.each([
  ["127.0.0.1", { host: "localhost:8080" }, 200],
  ["::1", { host: "[::1]:8080" }, 200],
  ["192.0.2.7", { host: "localhost:8080" }, 403],
  ["127.0.0.1", { host: "localhost.example.com" }, 403],
  ["127.0.0.1", { host: "localhost", "x-forwarded-for": "192.0.2.7" }, 403],
])("the page of mail answers %s with %j by %i", (remoteAddress, headers, status) => {
  const writeHead = vi.fn(() => ({ end: () => undefined }));
  showMail(app.root, { url: "/", socket: { remoteAddress }, headers }, { writeHead });
  expect(writeHead.mock.calls[0][0]).toBe(status);
});

it("an app with neither mail nor jobs has no library, table or code for them", async () => {
  const blank = blankApp();
  expect(dependenciesOf(blank)).toEqual(["hono", "kysely", "sangreal"]);
  await (await blank.load()).reset();
  const tables = await db().introspection.getTables();
  expect(tables.filter(({ name }) => name.includes("job"))).toEqual([]);
  expect(await outbox()).toEqual([]);
  await blank.ok("package");
  const bundled = listFiles(blank.path("dist")).filter((file) => file.endsWith(".js"));
  expect(bundled).toContain("server.js");
  expect(
    bundled.filter((file) =>
      /nodemailer|html-to-text|DeliverMailJob/.test(blank.read(`dist/${file}`)),
    ),
  ).toEqual([]);
});
