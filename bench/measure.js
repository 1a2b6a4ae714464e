import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { join } from "node:path";

const PEAK_MEMORY = `--import=${pathToFileURL(join(import.meta.dirname, "peak-memory.js"))}`;

export const isInstalled = (program) => !spawnSync(program, ["--version"]).error;

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export function run(program, args, { env, ...options } = {}) {
  const result = spawnSync(program, args, {
    ...options,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  if (result.status !== 0)
    throw new Error(
      `${program} ${args.join(" ")} failed:\n${result.error ?? result.stdout + result.stderr}`,
    );
  return result;
}

/** The wall time of a whole process. */
export function time(program, args, options) {
  const started = performance.now();
  const { stderr } = run(program, args, options);
  const peak = /peak memory (\d+)/.exec(stderr)?.[1];
  return { ms: performance.now() - started, mebibytes: peak && Number(peak) / 1024 };
}

/** For a Node program, which then also gives its peak memory. */
export const watchingMemory = { NODE_OPTIONS: PEAK_MEMORY };

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function pageShows(url, text) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(5)) {
    const page = await fetch(url).then(
      (response) => response.ok && response.text(),
      () => false,
    );
    if (page && page.includes(text)) return page;
  }
  throw new Error(`${url} never showed "${text}"`);
}

/** Starts a server and gives `use` its list page, with the time that the first response took. */
export async function serving({ command, path, env, cwd }, use) {
  const port = await freePort();
  const [program, ...args] = command(port);
  const url = `http://127.0.0.1:${port}${path}`;
  const started = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env, PORT: port },
    stdio: ["ignore", "ignore", "inherit"],
  });
  const exited = once(child, "exit");
  try {
    const page = await pageShows(url, "Race 1");
    return await use({ url, page, ms: performance.now() - started });
  } finally {
    child.kill();
    await exited;
  }
}

function requestRate(url, seconds) {
  const { stdout } = run("wrk", ["-t1", "-c10", `-d${seconds}s`, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
}

/** Starts all of the servers, warms each up, then loads them in turn. Gives the median rate of each. */
export async function requestRates([server, ...others], urls = []) {
  if (server) return serving(server, ({ url }) => requestRates(others, [...urls, url]));
  for (const url of urls) requestRate(url, 8);
  const rounds = Array.from({ length: 7 }, () => urls.map((url) => requestRate(url, 2)));
  return urls.map((_, index) => ({ rate: median(rounds.map((round) => round[index])) }));
}
