import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

const PEAK_MEMORY = `--import=${pathToFileURL(join(import.meta.dirname, "peak-memory.js"))}`;

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Takes the samples in turn, so that a busy moment costs each side alike. Gives the medians. */
export async function sample(count, ...sides) {
  const taken = sides.map(() => []);
  for (let round = 0; round < count; round += 1)
    for (const [index, side] of sides.entries()) taken[index].push(await side());
  return taken.map(
    (samples) =>
      samples[0] && {
        ms: median(samples.map(({ ms }) => ms)),
        mebibytes: samples[0].mebibytes && Math.max(...samples.map(({ mebibytes }) => mebibytes)),
      },
  );
}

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
  return { ms: performance.now() - started, mebibytes: peakMebibytes(stderr) };
}

/** For a Node program, which then prints its peak memory as it ends. */
export const watchingMemory = { NODE_OPTIONS: PEAK_MEMORY };

export function peakMebibytes(stderr) {
  const peak = /peak memory (\d+)/.exec(stderr)?.[1];
  return peak && Number(peak) / 1024;
}

/** Asks every 5 ms until `probe` gives something. */
export async function waitFor(probe, what) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(5)) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

// Nobody saves twice within a second.
export const pauseBetweenSaves = () => sleep(1000);
