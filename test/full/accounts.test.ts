import { once } from "node:events";
import { SMTPServer } from "smtp-server";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { environment } from "../releases/0.1.0/visit.js";
import { blankApp, Folder } from "../support/app.ts";
import { accessibilityFaults, launchBrowser } from "../support/browser.ts";
import { SERVERS } from "../support/databases.ts";
import { eventually, execute, freePort, succeeding } from "../support/processes.ts";
import { CLI } from "../support/scratch.ts";

async function restApi() {
  const parent = new Folder();
  const args = [CLI, "create-app", "api", "--profile", "rest-api", "--no-install", "--no-git"];
  await succeeding(execute(process.execPath, args, { cwd: parent.root }));
  return parent.inner("api");
}

it.each([
  ["--signup --tenant Company --prefix Club", blankApp],
  ["--signup", blankApp],
  ["--tenant Company", restApi],
])(
  "security-quick-start --email %s gives an app whose checks and tests pass",
  async (flags, make) => {
    const app = await make();
    await app.ok(`security-quick-start --email --no-install ${flags}`);
    await app.ok("generate-all *");
    await app.check();
    await app.ok("test-app");
    expect(app.read("reports/junit.xml")).toContain(
      "works once, however often its link was opened",
    );
  },
);

/** `nextToken` waits for a mail, and gives the token in its link. */
async function mailServer() {
  const tokens = [];
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS", "AUTH"],
    disableReverseLookup: true,
    closeTimeout: 100,
    async onData(stream, _, done) {
      const raw = Buffer.concat(await stream.toArray()).toString();
      tokens.push(/token=(?:3D)?([\w-]{43})(?![\w-])/.exec(raw.replaceAll("=\r\n", ""))[1]);
      done();
    },
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  const nextToken = () => eventually(() => tokens.shift());
  return { url: `smtp://127.0.0.1:${server.server.address().port}`, nextToken };
}

describe("an app whose users had no addresses", () => {
  const password = "correct horse";
  const email = "ada@example.com";
  let before;
  let app;
  beforeAll(async () => {
    before = blankApp();
    await before.ok("security-quick-start --signup");
    await before.ok("create-migration");
    app = before.copy();
    await app.ok("security-quick-start --email --no-install");
    await app.ok("create-migration");
  });

  it.each(Object.keys(SERVERS))(
    "resets a password once, and limits forms, across two instances on %s",
    async (kind) => {
      const [database, mail, port] = [await SERVERS[kind](), await mailServer(), await freePort()];
      onTestFinished(() => database.close());
      const origin = `http://127.0.0.1:${port}`;
      const env = {
        ...environment,
        DATABASE_URL: await database.create(),
        MAIL_URL: mail.url,
        MAIL_FROM: "app@example.com",
        APP_URL: origin,
      };
      await before.ok("prod migrate", { env });
      await before.ok("prod create-user ada --password-stdin", { env, input: password });
      await app.ok("prod migrate", { env });
      const servers = [
        await app.serve({ env }, `prod run-app --port ${port}`),
        await app.serve({ env }, "prod run-app --port 0"),
      ];
      onTestFinished(() => Promise.all(servers.map((server) => server.stop())));
      const postTogether = async (times, action, values) => {
        const init = { method: "POST", body: new URLSearchParams(values) };
        const sent = Array.from({ length: times }, (_, index) =>
          servers[index % 2].fetch(`/auth/${action}`, init),
        );
        return (await Promise.all(sent)).map(({ status }) => status).toSorted();
      };

      const browser = await launchBrowser();
      onTestFinished(() => browser.close());
      const page = await browser.newPage();
      const send = async (values) => {
        expect(await accessibilityFaults(page)).toEqual([]);
        for (const [name, value] of Object.entries(values))
          await page.fill(`[name=${name}]`, value);
        await Promise.all([page.waitForEvent("load"), page.click("form.card button.primary")]);
      };
      await page.goto(`${origin}/auth/changeEmail`);
      await send({ username: "ada", password });
      await send({ email, currentPassword: password });
      await page.goto(`${origin}/auth/confirmEmail?token=${await mail.nextToken()}`);
      await send({});
      await page.goto(`${origin}/auth/forgotPassword`);
      await send({ email });

      const reset = {
        token: await mail.nextToken(),
        password: "a new one!",
        confirmation: "a new one!",
      };
      expect(await postTogether(4, "resetPassword", reset)).toEqual([303, 400, 400, 400]);
      await page.goto(`${origin}/auth/account`);
      expect(page.url()).toBe(`${origin}/auth/login`);
      expect(await postTogether(12, "signup", {})).toEqual([...Array(10).fill(422), 429, 429]);
    },
  );
});
