import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { openRedisStore } from "../../dist/runtime/http/sessions/redis-store.js";
import { blankApp } from "../support/app.ts";
import { query, WITH_PGBOUNCER, startRedis } from "../support/databases.ts";
import { eventually } from "../support/processes.ts";

const KINDS = {
  postgres: {
    probe: "select count(*) as n from pg_stat_ssl where pid = pg_backend_pid() and ssl",
    optional: ["", "sslmode=prefer"],
    plain: ["sslmode=disable", "sslmode=allow"],
    required: ["sslmode=require", "ssl=true", "requiressl=1", "sslmode=disable&ssl=true"],
    verified: ["sslmode=verify-ca", "sslmode=verify-full", "channel_binding=require"],
    authority: "sslrootcert",
    socket: (folder, { port, pathname }) =>
      `postgres://tester@${pathname}?host=${folder}&port=${port}`,
    refused: [
      "sslmod=require",
      "sslmode=yes",
      "connection_limit=1",
      "target_session_attrs=standby",
    ],
  },
  mysql: {
    probe: `select count(*) as n from information_schema.session_status
      where variable_name = 'SSL_CIPHER' and variable_value <> ''`,
    optional: ["", "ssl-mode=PREFERRED", "connectionLimit=2"],
    plain: ["ssl-mode=DISABLED", "useSSL=false"],
    required: [
      "ssl-mode=REQUIRED",
      "sslmode=require",
      "sslMode=REQUIRED",
      "requireSSL=true",
      "ssl=true",
      "sslaccept=accept_invalid_certs",
      'ssl={"rejectUnauthorized":false}',
    ],
    verified: ["ssl-mode=VERIFY_CA", "ssl-mode=VERIFY_IDENTITY", "sslaccept=strict", "ssl={}"],
    authority: "ssl-ca",
    socket: (folder, { pathname }) => `mysql://root@${pathname}?socket=${folder}/socket`,
    refused: ["tls=true", "ssl-mode=yes", "connectionLimit=1", "multipleStatements=true"],
  },
};

describe.each(Object.entries(KINDS))("a URL of %s", (kind, cases) => {
  let secure, plain, secureUrl, plainUrl;
  const isEncrypted = async (url, options) =>
    (await query(`${url}?${options}`, cases.probe))[0].n === 1;

  beforeAll(async () => {
    [secure, plain] = await Promise.all([
      WITH_PGBOUNCER[kind]({ hasTls: true }),
      WITH_PGBOUNCER[kind](),
    ]);
    secureUrl = (await secure.create()).replace("127.0.0.1", "localhost");
    plainUrl = (await plain.create()).replace("127.0.0.1", "localhost");
  });
  afterAll(() => Promise.all([secure.close(), plain.close()]));

  it.each(cases.optional)("with ?%s uses TLS where there is any", async (options) => {
    expect(await isEncrypted(secureUrl, options)).toBe(true);
    expect(await isEncrypted(plainUrl, options)).toBe(false);
  });

  it.each(cases.plain)("with ?%s does without TLS", async (options) => {
    expect(await isEncrypted(secureUrl, options)).toBe(false);
  });

  it.each(cases.required)("with ?%s takes any certificate, but never none", async (options) => {
    expect(await isEncrypted(secureUrl, options)).toBe(true);
    await expect(isEncrypted(plainUrl, options)).rejects.toThrow("has TLS turned on");
  });

  it.each(cases.verified)(
    "with ?%s takes only a certificate that it can verify",
    async (options) => {
      const trusting = `${options}&${cases.authority}=${secure.folder}/server.crt`;
      expect(await isEncrypted(secureUrl, trusting)).toBe(true);
      await expect(isEncrypted(secureUrl, options)).rejects.toThrow("self-signed certificate");
      await expect(isEncrypted(plainUrl, trusting)).rejects.toThrow("has TLS turned on");
    },
  );

  it("checks the server's name only if asked to", async () => {
    const byAddress = secureUrl.replace("localhost", "127.0.0.1");
    const [ca, full] = cases.verified.map(
      (mode) => `${mode}&${cases.authority}=${secure.folder}/server.crt`,
    );
    expect(await isEncrypted(byAddress, ca)).toBe(true);
    await expect(isEncrypted(byAddress, full)).rejects.toThrow(/altnames|only by its name/);
  });

  it("can name a socket", async () => {
    expect(await query(cases.socket(plain.folder, new URL(plainUrl)), cases.probe)).toEqual([
      { n: 0 },
    ]);
  });

  it.each(cases.refused)("with ?%s is refused", async (options) => {
    await expect(isEncrypted(plainUrl, options)).rejects.toThrow(
      new RegExp(`database URL.*${options.split("=")[0]}`),
    );
  });
});

describe("Redis", () => {
  let redis, primary;
  beforeAll(async () => {
    [redis, primary] = await Promise.all([startRedis(), startRedis()]);
  });
  afterAll(() => Promise.all([redis.close(), primary.close()]));

  it.each([
    ["/99", "DB index is out of range"],
    ["/sessions", "cannot be read"],
    ["?ssl=true", "not supported: ssl"],
  ])("refuses a URL that ends in %s", async (end, message) => {
    await expect(openRedisStore(redis.url + end)).rejects.toThrow(message);
  });

  it("makes the app unhealthy while it is a replica, and is dialled anew", async () => {
    const server = await blankApp().serve({ env: { REDIS_URL: `${redis.url}/3` } });
    const admin = new Redis(redis.url);
    const health = async () => (await server.fetch("/health")).status;
    const connections = async () =>
      /total_connections_received:(\d+)/.exec(await admin.info("stats"))[1];
    try {
      expect(await health()).toBe(200);
      const before = await connections();
      await admin.replicaof("127.0.0.1", new URL(primary.url).port);
      expect(await health()).toBe(503);
      await admin.replicaof("NO", "ONE");
      await eventually(async () => (await health()) === 200);
      expect(Number(await connections())).toBeGreaterThan(Number(before));
    } finally {
      admin.disconnect();
      await server.stop();
    }
  });
});
