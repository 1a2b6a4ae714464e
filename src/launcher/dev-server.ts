import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { basename, join, relative } from "node:path";
import { watch } from "chokidar";
import { readText } from "../readers/text.js";
import { listen } from "../runtime/commands/listen.js";
import { BUILT_IN } from "../workspace/settings.js";
import type { Started } from "./app-process.js";
import { ASSET_SOURCES } from "./asset-paths.js";
import { forward } from "./proxy.js";
import { DIAGRAM_PATH, Supervisor } from "./supervisor.js";
import Handlebars from "handlebars";

/** Long enough for the several files of one save or one command to arrive together. */
const SETTLING_TIME = 25;
const SOURCE = /\.([cm]?[jt]sx?|css|json|properties|hbs|ini)$/;
const UNWATCHED = /^(node_modules|data|dist|public|reports|test)$|^\./;

export interface DevServerOptions {
  root: string;
  environment: string;
  port: number;
  host: string;
  /** Where a debugger can attach to the app. */
  inspectPort?: number;
  /** Told of each reload and crash. */
  onChange(started: Started): void;
}

export interface DevServer {
  address: string;
  first: Started;
  close(): Promise<void>;
}

function showFault(fault: string, response: ServerResponse): void {
  const page = Handlebars.compile(readText(BUILT_IN.folder, "cache/fault.html.hbs"))({ fault });
  response
    .writeHead(500, { "Content-Type": "text/html; charset=utf-8", "Cache-Control": "no-store" })
    .end(page);
}

/** Holds the port while the app behind it is replaced, and makes requests wait for the new version. */
export async function startDevServer({
  root,
  environment,
  port,
  host,
  inspectPort,
  onChange,
}: DevServerOptions): Promise<DevServer> {
  const server = createServer();
  const address = await listen(server, port, host);
  const supervisor = new Supervisor(root, environment, (fault) => onChange({ fault }), inspectPort);
  let settling: Promise<void> | undefined;

  server.on("request", async (incoming: IncomingMessage, response: ServerResponse) => {
    await settling;
    const started = await supervisor.state;
    if ("fault" in started)
      return showFault(environment === "production" ? "" : started.fault, response);
    if (incoming.url !== DIAGRAM_PATH || environment !== "development")
      return forward(incoming, response, started, () =>
        showFault("The application stopped while it was answering.", response),
      );
    const { drawModel } = await import("./diagram.js");
    response
      .writeHead(200, { "Content-Type": "image/svg+xml", "Cache-Control": "no-store" })
      .end(drawModel(supervisor.model));
  });

  const isEnvFile = (name: string): boolean => [".env", `.env.${environment}`].includes(name);
  const watcher = watch(environment === "production" ? [] : join(root, "."), {
    ignoreInitial: true,
    atomic: false,
    ignored: (path) => {
      const parts = relative(root, path).split(/[\\/]/);
      if (isEnvFile(parts.join("/"))) return false;
      return (
        UNWATCHED.test(parts[0] ?? "") || /^\.|~$|\.(sw.|log|db|db-\w+)$/.test(parts.at(-1) ?? "")
      );
    },
  });
  const noteChange = (_event: string, path: string | null): void => {
    if (!path) return;
    const isAsset = path.startsWith(join(root, ASSET_SOURCES));
    if (!isAsset && !SOURCE.test(path) && !isEnvFile(basename(path))) return;
    settling ??= new Promise((resolve) => setTimeout(resolve, SETTLING_TIME)).then(() => {
      settling = undefined;
      const before = supervisor.state;
      if (supervisor.reload() !== before) void supervisor.state.then(onChange);
    });
  };
  // Chokidar drops a file's second change within 50 ms, as format on save makes. Its raw events have it.
  watcher.on("all", noteChange).on("raw", noteChange);
  watcher.on("error", (error) =>
    onChange({ fault: `changes cannot be watched: ${String(error)}` }),
  );

  const close = async (): Promise<void> => {
    server.close().closeAllConnections();
    await watcher.close();
    await supervisor.state;
    await supervisor.close();
  };
  return { address, first: await supervisor.reload(), close };
}
