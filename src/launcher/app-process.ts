import { randomUUID } from "node:crypto";
import { pathToFileURL } from "node:url";
import { UserError } from "../model/diagnostics.js";
import type { AppDefinition } from "../runtime/application.js";
import { loadEnvFiles } from "../runtime/commands/env-files.js";
import { startServer } from "../runtime/commands/server.js";
import { guardTestDatabase } from "./test-database.js";
// Loaded now, while the process waits, so that a reload has only the app's own code left to load.
import "../runtime/index.js";
import "../runtime/views/index.js";
import "../runtime/http/index.js";

// The process in which `run-app` runs one version of the app.

export interface Start {
  module: string;
  environment: string;
  root: string;
  /** Stands in for a missing `APP_SECRET`. */
  secret?: string;
  inspectPort?: number;
}

export type Started = { address: string; basePath: string; peerHeader: string } | { fault: string };

/** Opened only now, when the version before this one has let go of the port. */
async function openInspector(port: number): Promise<void> {
  const inspector = await import("node:inspector");
  if (!inspector.url()) inspector.open(port, "127.0.0.1");
  if (!inspector.url())
    throw new UserError(
      `the debugger's port ${port} is not free`,
      `Choose another: --inspect-port ${port + 1}`,
    );
  // Otherwise Node waits for the debugger to leave, and holds up the reload.
  process.once("exit", () => inspector.close());
}

async function start({ module, environment, root, secret, inspectPort }: Start): Promise<Started> {
  try {
    if (inspectPort) await openInspector(inspectPort);
    await loadEnvFiles(root, environment);
    if (secret) process.env.APP_SECRET ||= secret;
    const { definition } = (await import(pathToFileURL(module).href)) as {
      definition: AppDefinition;
    };
    if (environment === "test") await guardTestDatabase(definition.config, root);
    // Only the parent learns this name, so no visitor can send it.
    const peerHeader = `x-peer-${randomUUID()}`;
    const { address, basePath, close } = await startServer(definition, {
      environment,
      root,
      port: 0,
      host: "127.0.0.1",
      peerHeader,
    });
    process
      .removeAllListeners("disconnect")
      .once("disconnect", () => void close().finally(() => process.exit()));
    return { address, basePath, peerHeader };
  } catch (error) {
    if (error instanceof UserError) return { fault: error.message };
    return {
      fault:
        (error instanceof Error && error.stack?.replace(/\n +at .*node:internal.*/g, "")) ||
        String(error),
    };
  }
}

process.once(
  "message",
  (message: Start) => void start(message).then((started) => process.send?.(started)),
);
process.once("disconnect", () => process.exit());
// Ctrl-C reaches the whole process group; the parent decides when this one ends.
process.on("SIGINT", () => undefined);
