import { fork, type ChildProcess } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../model/diagnostics.js";
import type { Model } from "../model/types.js";
import { realEnvironment } from "../runtime/commands/env-files.js";
import { CACHE_FOLDER } from "../workspace/app.js";
import { openApp } from "../workspace/settings.js";
import type { Start, Started } from "./app-process.js";
import { bundle } from "./bundle.js";
import { APPLICATION_MODULE, writeCache } from "./cache.js";

export const DIAGRAM_PATH = "/_sangreal/model.svg";
const MAX_STOP_MS = 2000;

async function stop(child: ChildProcess | undefined): Promise<void> {
  if (!child || child.exitCode !== null || child.signalCode !== null) return;
  const timer = setTimeout(() => child.kill("SIGKILL"), MAX_STOP_MS);
  const exited = once(child, "exit");
  if (child.connected) child.disconnect();
  await exited;
  clearTimeout(timer);
}

/** Keeps the latest version of the app running in a process of its own. */
export class Supervisor {
  /** Settles when the version now on the disk is running, or has failed to. */
  state: Promise<Started> = Promise.resolve({ fault: "The application has not started." });
  model: Model = { classes: [] };
  private running?: ChildProcess;
  /** Started ahead of need, since loading Node and the runtime is most of a reload. */
  private spare: ChildProcess;
  private isQueued = false;
  private readonly module: string;
  /** The same for every version, so that cookies outlive a reload. */
  private readonly secret = randomBytes(32).toString("hex");

  constructor(
    private readonly root: string,
    private readonly environment: string,
    private readonly address: string,
    private readonly onCrash: (fault: string) => void,
    private readonly inspectPort?: number,
  ) {
    this.module = join(root, CACHE_FOLDER, `run-${process.pid}.mjs`);
    this.spare = this.fork();
  }

  /** Changes that come while one reload is still waiting for its turn join it. */
  reload(): Promise<Started> {
    if (this.isQueued) return this.state;
    this.isQueued = true;
    return (this.state = this.state.then(() => {
      this.isQueued = false;
      return this.replace().catch((error: unknown) => ({ fault: messageOf(error) }));
    }));
  }

  async close(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    await Promise.all([stop(running), stop(this.spare)]);
    rmSync(this.module, { force: true });
  }

  private fork(): ChildProcess {
    return fork(join(import.meta.dirname, "app-process.js"), {
      cwd: this.root,
      execArgv: ["--enable-source-maps"],
      env: {
        ...realEnvironment(),
        SANGREAL_DIAGRAM_PATH: DIAGRAM_PATH,
        SANGREAL_ADDRESS: this.address.replace(/\/\/(0\.0\.0\.0|\[::\]):/, "//localhost:"),
      },
      stdio: ["ignore", "inherit", "inherit", "ipc"],
    });
  }

  private async replace(): Promise<Started> {
    const { root, environment, module, running, inspectPort } = this;
    this.model = await writeCache(openApp(root));
    // A debugger in a browser cannot read the sources from the disk.
    const sourcesContent = inspectPort !== undefined;
    await bundle(root, { entryPoints: [APPLICATION_MODULE], outfile: module, sourcesContent });
    this.running = undefined;
    await stop(running);
    const child = (this.running = this.spare.connected ? this.spare : this.fork());
    const secret = environment === "production" ? undefined : this.secret;
    child.send({ module, environment, root, secret, inspectPort } satisfies Start);
    const crash = {
      fault:
        "The application stopped; its error is in the terminal. Save a file to start it again.",
    };
    const started = await new Promise<Started>((resolve) => {
      child.once("message", resolve).once("exit", () => resolve(crash));
    });
    child.once("exit", () => {
      if (this.running !== child) return;
      if (!this.isQueued) this.state = Promise.resolve(crash);
      this.onCrash(crash.fault);
    });
    this.spare = this.fork();
    return started;
  }
}
