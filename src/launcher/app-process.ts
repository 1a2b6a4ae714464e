import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import { getRequestListener } from "@hono/node-server";
import { Refusal } from "../model/diagnostics.js";
import { startApplication, type AppDefinition } from "../runtime/application.js";
import { listen } from "../runtime/listen.js";
// Loaded now, while the process waits, so that a reload has only the app's own code left to load.
import "hono/jsx/jsx-runtime";
import "../runtime/index.js";
import "../runtime/views/index.js";
import "../runtime/web/index.js";

// The process in which `run-app` runs one version of the app.

export interface Start {
  module: string;
  environment: string;
  root: string;
}

export type Started = { address: string } | { fault: string };

async function start({ module, environment, root }: Start): Promise<Started> {
  try {
    const { definition } = (await import(pathToFileURL(module).href)) as {
      definition: AppDefinition;
    };
    const application = await startApplication(definition, environment, root);
    process.removeAllListeners("disconnect").once("disconnect", () => {
      void application.close().finally(() => process.exit());
    });
    return {
      address: await listen(createServer(getRequestListener(application.fetch)), 0, "127.0.0.1"),
    };
  } catch (error) {
    if (error instanceof Refusal) return { fault: error.message };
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
