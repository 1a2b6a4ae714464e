import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, UserError } from "../model/diagnostics.js";
import { STATE_FOLDER } from "./app.js";

const MAX_WAIT_MS = 60_000;
export const WORK_FOLDER = `${STATE_FOLDER}/work`;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/**
 * Waits until no other command is changing the app, and gives the function that lets them again.
 * Each command leaves a file named by its process, and goes ahead only if it then finds no other;
 * so the claim of a killed command can be cleared without a race.
 */
export async function lock(root: string, onWait: (pid: number) => void): Promise<() => void> {
  const folder = join(root, WORK_FOLDER);
  const own = `lock-${process.pid}`;
  const release = (): void => rmSync(join(folder, own), { force: true });
  const deadline = Date.now() + MAX_WAIT_MS;
  for (let attempt = 0; ; attempt += 1) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, own), "");
    const others = readdirSync(folder).filter((name) => /^lock-\d+$/.test(name) && name !== own);
    const holders = others.map((name) => Number(name.slice("lock-".length)));
    const holder = holders.find(isRunning);
    if (holder === undefined) {
      for (const name of others) rmSync(join(folder, name), { force: true });
      return release;
    }
    release();
    if (Date.now() > deadline) {
      const hint = `If it is not Sangreal, delete ${WORK_FOLDER}/lock-${holder}.`;
      throw new UserError(`process ${holder} is still changing this app`, hint);
    }
    if (attempt === 10) onWait(holder);
    await sleep(50 + Math.random() * 100);
  }
}
