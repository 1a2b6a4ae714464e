import { once } from "node:events";
import { SMTPServer } from "smtp-server";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { Folder } from "../support/app.ts";
import { launchBrowser } from "../support/browser.ts";
import { mailApp } from "../support/mail-app.ts";
import { eventually, execute, freePort, start, succeeding } from "../support/processes.ts";

const CERTIFICATE =
  "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1 -keyout server.key -out server.crt";
const LOGIN = `ada:${encodeURIComponent("p@ss/word")}`;

let app, packaging;
const keys = new Folder();
beforeAll(async () => {
  app = await mailApp();
  packaging = await app.ok("package");
  await succeeding(execute("openssl", CERTIFICATE.split(" "), { cwd: keys.root }));
});

/** A mail server that would take a login in the clear, so that it is the app that must refuse. */
async function mailServer(options = {}, port = 0) {
  const logins = [];
  const messages = [];
  const server = new SMTPServer({
    key: keys.read("server.key"),
    cert: keys.read("server.crt"),
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, { secure }, done) {
      logins.push({ username, password, secure });
      done(password === "p@ss/word" ? null : new Error("Wrong password"), { user: username });
    },
    async onData(stream, { envelope }, done) {
      const raw = Buffer.concat(await stream.toArray()).toString();
      messages.push({ raw, recipients: envelope.rcptTo.map(({ address }) => address) });
      done();
    },
    ...options,
  });
  // A client that distrusts the certificate hangs up in the handshake.
  server.on("error", () => undefined);
  await once(server.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return { logins, messages, host: `127.0.0.1:${server.server.address().port}` };
}

/** The package, with a database of its own. */
function packaged(variables, ...args) {
  const env = {
    APP_SECRET: "s".repeat(32),
    APP_URL: "https://app.example.com",
    MAIL_URL: "",
    MAIL_FROM: "",
    DATABASE_URL: "sqlite:app.db",
    DB_CREATE: "update",
    NODE_EXTRA_CA_CERTS: keys.path("server.crt"),
    PORT: "0",
    ...variables,
  };
  const running = start(process.execPath, [app.path("dist/server.js"), ...args], {
    cwd: new Folder().root,
    env,
  });
  onTestFinished(() => running.stop());
  return running;
}

async function send(server, query = {}) {
  const [address] = await server.printed(/http:\/\/127[\d.]+:\d+/);
  const search = new URLSearchParams({ text: "token-1234", ...query });
  expect(await (await fetch(`${address}/note/send?${search}`)).text()).toBe("queued");
  return address;
}

describe("the package", () => {
  it("is announced with the variables that it needs", () => {
    expect(packaging.stdout).toContain("APP_SECRET=… APP_URL=… MAIL_URL=… node dist/server.js");
  });

  it.each([[[]], [["work"]]])("refuses to start %j without MAIL_URL and APP_URL", async (args) => {
    const { code, output } = await packaged({ APP_URL: "" }, ...args).done;
    expect(code).toBe(1);
    expect(output).toMatch(/MAIL_URL must be set.*APP_URL must be set/s);
  });

  it.each(["smtps", "smtp"])("logs in over TLS and delivers by %s", async (scheme) => {
    const { host, logins, messages } = await mailServer({ secure: scheme === "smtps" });
    const server = packaged({
      MAIL_URL: `${scheme}://${LOGIN}@${host}`,
      MAIL_FROM: "Shop <shop@example.com>",
    });
    await send(server, {
      name: 'Ada" <eve@example.com>,\r\nCc: eve@example.com',
      subject: "Hello\r\nBcc: eve@example.com\r\n\r\nBody",
      text: "token-1234\r\n.\r\nRCPT TO:<eve@example.com>",
      bcc: "archive@example.com",
    });
    const { raw, recipients } = await eventually(
      () => messages[0],
      () => server.result.output,
    );
    expect(logins).toEqual([{ username: "ada", password: "p@ss/word", secure: true }]);
    expect(recipients).toEqual(["ada@example.com", "archive@example.com"]);
    const headers = raw.split("\r\n\r\n")[0].match(/^[\w-]+(?=:)/gm);
    expect(headers.sort()).toEqual([
      "Content-Type",
      "Date",
      "From",
      "MIME-Version",
      "Message-ID",
      "Subject",
      "To",
    ]);
    expect(raw).toContain("From: Shop <shop@example.com>");
    expect(raw).not.toContain("archive@");
    expect(raw).toMatch(/text\/plain.*token-1234.*https:\/\/app\.example\.com\/note.*text\/html/s);
    expect((await server.stop()).output).not.toMatch(/token-1234|p@ss|p%40ss/);
  });

  it.each([
    ["lacks STARTTLS", { disabledCommands: ["STARTTLS"] }, {}, /to STARTTLS/],
    ["has an unknown certificate", {}, { NODE_EXTRA_CA_CERTS: "" }, /self.signed/],
  ])("gives no login to a server that %s", async (_, options, variables, reason) => {
    const { host, logins, messages } = await mailServer(options);
    const server = packaged({ MAIL_URL: `smtp://${LOGIN}@${host}`, ...variables });
    await send(server);
    await server.printed(/The mail was not sent/);
    expect(server.result.output).toMatch(reason);
    expect([...logins, ...messages]).toEqual([]);
  });

  it("keeps a refusal that quotes the message out of the log", async () => {
    const refusal = Object.assign(new Error("5.7.1 Spam: token-1234"), { responseCode: 554 });
    const { host } = await mailServer({
      onData: (stream, _, done) => stream.on("end", () => done(refusal)).resume(),
    });
    const server = packaged({ MAIL_URL: `smtp://${LOGIN}@${host}` });
    await send(server);
    await server.printed(/answered 554 5\.7\.1 to DATA/);
    expect(server.result.output).not.toContain("token-1234");
  });

  it("tries a refused recipient again, without a second copy for the others", async () => {
    const busy = new Set(["late@example.com"]);
    const later = Object.assign(new Error("Later"), { responseCode: 451 });
    const { host, messages } = await mailServer({
      onRcptTo: ({ address }, _, done) => done(busy.delete(address) ? later : null),
    });
    await send(packaged({ MAIL_URL: `smtp://${LOGIN}@${host}` }), { bcc: "late@example.com" });
    await eventually(() => messages[1]);
    expect(messages.map(({ recipients }) => recipients)).toEqual([
      ["ada@example.com"],
      ["late@example.com"],
    ]);
  });

  it("answers while the mail server hangs", async () => {
    const waiting = [];
    const { host, messages } = await mailServer({ onConnect: (_, greet) => waiting.push(greet) });
    const server = packaged({ MAIL_URL: `smtp://${LOGIN}@${host}` });
    await send(server);
    await eventually(() => waiting[0]);
    await send(server);
    await eventually(() => waiting[1]);
    for (const greet of waiting) greet();
    await eventually(() => messages.length === 2);
  });

  it("answers while the mail server is away, and delivers once it is back", async () => {
    const port = await freePort();
    const server = packaged({ MAIL_URL: `smtp://${LOGIN}@127.0.0.1:${port}` });
    await send(server);
    await server.printed(/ECONNREFUSED/);
    const { messages } = await mailServer({}, port);
    expect((await eventually(() => messages[0])).recipients).toEqual(["ada@example.com"]);
  });
});

it("development sends nothing, and shows each message without running its scripts", async () => {
  const { host, logins } = await mailServer();
  const server = await app.serve({
    env: { MAIL_URL: `smtp://${LOGIN}@${host}`, CORS_ORIGINS: "*" },
  });
  onTestFinished(() => server.stop());
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();

  await send(server);
  const [link] = await server.printed(/http:\S+\/_sangreal\/mail\S+/);
  await send(server, { html: '<p>Safe</p><script>document.body.textContent = "Ran"</script>' });
  await server.printed(/_sangreal\/mail.*_sangreal\/mail/s);
  await page.goto(`${server.address}/_sangreal/mail`);
  expect(await page.frameLocator("iframe").locator("body").innerText()).toBe("Safe");
  expect(await page.getByRole("navigation").getByRole("link").count()).toBe(2);

  await page.goto(link);
  expect(await page.locator("pre").innerText()).toContain("token-1234");
  await page.frameLocator("iframe").getByRole("link", { name: "Home" }).click();
  await page.waitForURL(`${server.address}/`);

  const elsewhere = await fetch(link, { headers: { Origin: "https://other.example" } });
  expect(elsewhere.headers.has("Access-Control-Allow-Origin")).toBe(false);
  expect(server.result.output).not.toContain("token-1234");
  expect(logins).toEqual([]);
});
