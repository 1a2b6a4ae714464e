import { spawn } from "node:child_process";
import { once } from "node:events";
import { atEnd } from "./cleanup.js";
import { median, run, waitFor } from "./measure.js";
import { freePort } from "./test-support.js";

/** Keeps a program running while `use` works. `stop` ends it early, and gives its error output. */
export async function running([program, ...args], { cwd, env }, use) {
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "ignore", "pipe"],
  });
  let stderr = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (stderr += text));
  const closed = once(child, "close");
  async function stop() {
    child.kill();
    await closed;
    return stderr;
  }
  atEnd(stop);
  try {
    return await use(stop);
  } catch (error) {
    console.error(await stop());
    throw error;
  } finally {
    await stop();
  }
}

export function pageShows(url, text, headers) {
  return waitFor(async () => {
    const page = await fetch(url, { headers, redirect: "manual" }).then(
      (response) => response.ok && response.text(),
      () => false,
    );
    return page && page.includes(text) && page;
  }, `${url} to show "${text}"`);
}

/** Starts a server and gives `use` its page at `path`, with the time that the first response took. */
export async function serving({ command, path, shows = "Race 1", headers = {}, env, cwd }, use) {
  const port = await freePort();
  const origin = `http://127.0.0.1:${port}`;
  const url = origin + path;
  const started = performance.now();
  return running(command(port), { cwd, env: { ...env, PORT: port } }, async (stop) => {
    const page = await pageShows(url, shows, headers);
    return use({ origin, url, shows, headers, page, stop, ms: performance.now() - started });
  });
}

/** The same for several servers at once. One that is not installed stays undefined. */
export function servingAll(servers, use, started = []) {
  if (started.length === servers.length) return use(started);
  const server = servers[started.length];
  const withRest = (each) => servingAll(servers, use, [...started, each]);
  return server ? serving(server, withRest) : withRest(undefined);
}

async function requestRate({ url, shows, headers }, seconds) {
  const sent = Object.entries(headers).flatMap(([name, value]) => ["-H", `${name}: ${value}`]);
  const { stdout } = run("wrk", ["-t1", "-c10", `-d${seconds}s`, ...sent, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout);
  // To wrk, a redirect to the login page is a success.
  await pageShows(url, shows, headers);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
}

/** Starts all of the servers, warms each up, then loads them in turn. Gives the median rate of each. */
export function requestRates(servers) {
  return servingAll(servers, async (all) => {
    const rates = new Map(all.filter(Boolean).map((server) => [server, []]));
    for (const server of rates.keys()) await requestRate(server, 8);
    for (let round = 0; round < 7; round += 1)
      for (const [server, taken] of rates) taken.push(await requestRate(server, 2));
    return all.map((server) => server && { rate: median(rates.get(server)) });
  });
}
