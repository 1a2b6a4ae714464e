// Preloaded into the command: its nth write or rename in the stage kills it, or finds the disk full.
import fs from "node:fs";

const [kind, method, nth] = process.env.DISK_FAULT.split(":");
const original = fs[method];
let count = 0;

fs[method] = (path, ...rest) => {
  if (!String(path).includes("stage") || (count += 1) !== Number(nth))
    return original(path, ...rest);
  if (kind === "kill") process.kill(process.pid, "SIGKILL");
  if (method === "writeFileSync") original(path, "half");
  throw Object.assign(new Error("ENOSPC: no space left on device, write"), { code: "ENOSPC" });
};
