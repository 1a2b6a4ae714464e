import { execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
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
    async create() {
      const name = `test_${(count += 1)}`;
      await query(urlOf(admin), `create database ${name}`);
      return urlOf(name);
    },
  };
  await server.start();
  return server;
}

export const SERVERS = {
  async sqlite() {
    const { folder } = home();
    let count = 0;
    return {
      create: async () => `sqlite:${folder}/${(count += 1)}.db`,
      close: () => rmSync(folder, { recursive: true }),
    };
  },

  async postgres() {
    const [{ folder, options }, port] = [home(), await freePort()];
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

  async mysql() {
    const [{ folder, options }, port] = [home(), await freePort()];
    const shared = [
      "--no-defaults",
      `--datadir=${folder}/data`,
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

export async function startRedis() {
  const [{ folder, options }, port] = [home(), await freePort()];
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
