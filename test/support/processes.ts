import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import spawn from "cross-spawn";

/** The environment of a person's terminal, rather than that of this test run. */
export function cleanEnvironment(extra = {}) {
  const ours =
    /^(VITEST|npm_(?!config_(registry|cache|userconfig))|NODE_ENV$|TEST$|FORCE_COLOR|DATABASE_URL|PORT$|HOST$|APP_)/;
  const kept = Object.entries(process.env).filter(([name]) => !ours.test(name));
  // Asking the registry about every package again would take a minute for each install.
  const npm = { npm_config_prefer_offline: "true", npm_config_audit: "false" };
  return { ...Object.fromEntries(kept), ...npm, NO_COLOR: "1", ...extra };
}

export function start(program, args, { env, input, ...options } = {}) {
  const child = spawn(program, args, { env: cleanEnvironment(env), ...options });
  const result = { stdout: "", stderr: "", output: "", code: undefined };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      result[stream] += text;
      result.output += text;
    });
  }
  if (input !== null) child.stdin.end(input);
  const done = once(child, "close").then(([code, signal]) =>
    Object.assign(result, { code: code ?? signal }),
  );
  return {
    child,
    result,
    done,
    /** Waits for output, and gives the match. */
    printed: (pattern) =>
      eventually(
        () => {
          const match = pattern.exec(result.output);
          if (!match && result.code !== undefined)
            throw new Error(`It ended first:\n${result.output}`);
          return match;
        },
        () => result.output,
      ),
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return done;
    },
  };
}

export const execute = (program, args, options) => start(program, args, options).done;

export async function succeeding(running) {
  const result = await running;
  if (result.code !== 0) throw new Error(`Exit ${result.code}:\n${result.output}`);
  return result;
}

/** Polls until `probe` gives something. */
export async function eventually(probe, describe = () => String(probe)) {
  const deadline = Date.now() + 170_000;
  for (;;) {
    const found = await probe();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`Gave up waiting:\n${describe()}`);
    await sleep(30);
  }
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
