import { execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { sql } from "kysely";
import { connect } from "../../dist/runtime/database/open.js";
import { eventually, execute, freePort, start, succeeding } from "./processes.ts";

// Throwaway servers on loopback. A test that needs one fails, rather than skips, if it is not installed.

export function program(name) {
  const postgres = existsSync("/usr/lib/postgresql")
    ? readdirSync("/usr/lib/postgresql").map((each) => `/usr/lib/postgresql/${each}/bin`)
    : [];
  const found = [...process.env.PATH.split(delimiter), "/usr/sbin", ...postgres]
    .map((folder) => join(folder, name))
    .find(existsSync);
  if (!found) throw new Error(`${name} is not installed. On Debian: .ci/install`);
  return found;
}

/** A folder, and the options to run a server in it. Database servers refuse to run as root. */
function home() {
  const folder = mkdtempSync(join(tmpdir(), "sangreal-server-"));
  if (process.getuid() !== 0) return { folder, options: { cwd: folder } };
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"])));
  chownSync(folder, uid, gid);
  return { folder, options: { cwd: folder, uid, gid } };
}

/** A self-signed certificate for localhost, as `server.crt` and `server.key` in a server's folder. */
function certify({ folder, options }) {
  const request =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost";
  const files = "-addext subjectAltName=DNS:localhost -keyout server.key -out server.crt";
  execFileSync(program("openssl"), `${request} ${files}`.split(" "), { ...options, stdio: "pipe" });
  return { certificate: `${folder}/server.crt`, key: `${folder}/server.key` };
}

export async function query(url, ...statements) {
  const { kysely } = await connect(url, ".");
  try {
    let rows;
    for (const statement of statements) ({ rows } = await sql.raw(statement).execute(kysely));
    return rows;
  } finally {
    await kysely.destroy();
  }
}

async function serve({ folder, launch, signal, urlOf, admin }) {
  let running;
  let count = 0;
  const server = {
    folder,
    async start() {
      running = launch();
      await eventually(
        () => query(urlOf(admin), "select 1").catch(() => false),
        () => running.result.output,
      );
    },
    stop: () => running.stop(signal),
    close: () => server.stop().then(() => rmSync(folder, { recursive: true })),
    /** The URL of a new, empty database. */
    async create(options = "") {
      const name = `test_${(count += 1)}`;
      await query(urlOf(admin), `create database ${name} ${options}`);
      return urlOf(name);
    },
  };
  await server.start();
  return server;
}

const DIRECT = {
  async sqlite() {
    const { folder } = home();
    let count = 0;
    return {
      create: async () => `sqlite:${folder}/${(count += 1)}.db`,
      close: () => rmSync(folder, { recursive: true }),
    };
  },

  async postgres({ hasTls = false } = {}) {
    const [{ folder, options }, port] = [home(), await freePort()];
    const tls = hasTls && certify({ folder, options });
    await succeeding(
      execute(
        program("initdb"),
        ["-D", "data", "-U", "tester", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"],
        options,
      ),
    );
    const args = [
      "-D",
      "data",
      "-h",
      "127.0.0.1",
      "-p",
      port,
      "-k",
      folder,
      "-F",
      "-c",
      "timezone=Asia/Kathmandu",
      "--datestyle=SQL, DMY",
      "--deadlock-timeout=100ms",
      ...(tls
        ? ["--ssl=on", `--ssl-cert-file=${tls.certificate}`, `--ssl-key-file=${tls.key}`]
        : []),
    ];
    const launch = () => start(program("postgres"), args, options);
    return serve({
      folder,
      launch,
      signal: "SIGINT",
      admin: "postgres",
      urlOf: (name) => `postgres://tester:hunter2@127.0.0.1:${port}/${name}`,
    });
  },

  async mysql({ hasTls = false } = {}) {
    const [{ folder, options }, port] = [home(), await freePort()];
    const tls = hasTls && certify({ folder, options });
    const shared = [
      "--no-defaults",
      `--datadir=${folder}/data`,
      // A server that starts deletes every temporary table in this folder, another server's too.
      `--tmpdir=${folder}`,
      "--innodb-flush-log-at-trx-commit=0",
      "--innodb-log-file-size=16M",
    ];
    await succeeding(
      execute(
        program("mariadb-install-db"),
        [...shared, "--auth-root-authentication-method=normal", "--skip-test-db"],
        options,
      ),
    );
    const args = [
      ...shared,
      "--bind-address=127.0.0.1",
      `--port=${port}`,
      `--socket=${folder}/socket`,
      "--default-time-zone=+05:45",
      "--debug-no-sync",
      ...(tls ? [`--ssl-cert=${tls.certificate}`, `--ssl-key=${tls.key}`] : ["--skip-ssl"]),
    ];
    const launch = () => start(program("mariadbd"), args, options);
    return serve({
      folder,
      launch,
      signal: "SIGTERM",
      admin: "mysql",
      urlOf: (name) => `mysql://root@127.0.0.1:${port}/${name}`,
    });
  },
};

/** PostgreSQL behind PgBouncer, which lends a session for one transaction at a time. */
async function pgbouncer() {
  const [{ folder, options }, port] = [home(), await freePort()];
  const postgres = await DIRECT.postgres();
  const first = new URL(await postgres.create());
  const pooled = (url) => url.replace(`:${first.port}/`, `:${port}/`);
  const settings = [
    "[databases]",
    `* = host=127.0.0.1 port=${first.port}`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "pool_mode = transaction",
    "auth_type = trust",
    "auth_file = users.txt",
  ];
  writeFileSync(join(folder, "pgbouncer.ini"), `${settings.join("\n")}\n`);
  writeFileSync(join(folder, "users.txt"), '"tester" ""\n');
  const running = start(program("pgbouncer"), ["pgbouncer.ini"], options);
  await running.printed(/process up/);
  return {
    ...postgres,
    create: async (how) => pooled(await postgres.create(how)),
    async close() {
      await running.stop();
      await postgres.close();
      rmSync(folder, { recursive: true });
    },
  };
}

export const WITH_PGBOUNCER = { ...DIRECT, pgbouncer };

/** With `THROUGH_PGBOUNCER=1`, the PostgreSQL half of any suite goes through the pooler. */
export const SERVERS = process.env.THROUGH_PGBOUNCER ? { ...DIRECT, postgres: pgbouncer } : DIRECT;

export async function startRedis(givenPort) {
  const [{ folder, options }, port] = [home(), givenPort ?? (await freePort())];
  const running = start(
    program("redis-server"),
    ["--bind", "127.0.0.1", "--port", port, "--save", ""],
    options,
  );
  await running.printed(/Ready to accept connections/);
  return {
    url: `redis://127.0.0.1:${port}`,
    close: () => running.stop().then(() => rmSync(folder, { recursive: true, force: true })),
  };
}
