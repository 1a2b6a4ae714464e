import type { ChildProcess, SpawnOptions } from "node:child_process";
import { join } from "node:path";
import spawn from "cross-spawn";
import { codeOf, UserError } from "../model/diagnostics.js";
import type { Manifest } from "../package-info.js";
import { readJson } from "../readers/text.js";
import { realEnvironment } from "../runtime/commands/env-files.js";
import { installedPackage } from "../workspace/app.js";

export function requireInstalled(root: string, name: string): string {
  const folder = installedPackage(root, name);
  if (folder) return folder;
  throw new UserError(
    `the app needs the package ${name}, which is not installed`,
    "Run: npm install",
  );
}

/** Runs a program without a shell, and gives its exit code. A signal to this process is passed on. */
export function run(
  program: string,
  args: string[],
  options: SpawnOptions,
  onStart?: (child: ChildProcess) => void,
): Promise<number> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { stdio: "inherit", ...options });
    const terminate = (): boolean => child.kill("SIGTERM");
    process.on("SIGTERM", terminate);
    onStart?.(child);
    child.on("error", (error) =>
      reject(codeOf(error) === "ENOENT" ? new UserError(`${program} is not installed`) : error),
    );
    child.on("close", (code) => {
      process.off("SIGTERM", terminate);
      resolve(code ?? 1);
    });
  });
}

/** Runs the command of a package that the app has installed. */
export function runTool(
  root: string,
  name: string,
  command: string,
  args: string[],
  env = process.env,
): Promise<number> {
  const folder = requireInstalled(root, name);
  const { bin } = readJson(folder, "package.json") as Manifest;
  const script = typeof bin === "string" ? bin : (bin?.[command] ?? "");
  return run(process.execPath, [join(folder, script), ...args], { cwd: root, env });
}

/** Under `npm run` or `npx`, npm's settings for another project are in the environment. */
export function npm(root: string, args: string[]): Promise<number> {
  const foreign =
    /^npm_(config_(global|prefix|local_prefix|location|omit|production|package|call|workspaces?)$|package_|lifecycle_)/i;
  const env = Object.fromEntries(
    Object.entries(realEnvironment()).filter(([name]) => !foreign.test(name)),
  );
  return run("npm", [...args, "--no-audit", "--no-fund"], {
    cwd: root,
    env,
    stdio: ["ignore", "inherit", "inherit"],
  });
}
