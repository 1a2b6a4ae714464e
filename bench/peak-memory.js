import { existsSync, readFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

const STATUS = "/proc/self/status";

// On Linux, maxRSS starts at the size of the process that started this one.
const kibibytes = () =>
  existsSync(STATUS)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))[1]
    : process.resourceUsage().maxRSS;

if (isMainThread) process.on("exit", () => console.error(`peak memory ${kibibytes()}`));
