import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { readText } from "../readers/text.js";
import { listen } from "../runtime/commands/listen.js";
import { PREVIEW_PATH } from "../runtime/mail/previews.js";
import { BUILT_IN } from "../workspace/settings.js";
import { showApiDocs } from "./api-docs.js";
import type { Started } from "./app-process.js";
import { showMail } from "./mail-page.js";
import { forward } from "./proxy.js";
import { watchSources, type SourceWatcher } from "./source-watcher.js";
import { DIAGRAM_PATH, Supervisor } from "./supervisor.js";
import Handlebars from "handlebars";

export interface DevServerOptions {
  root: string;
  environment: string;
  port: number;
  host: string;
  /** Where a debugger can attach to the app. */
  inspectPort?: number;
  /** Runs before the app is loaded and reloaded. `reads` picks the files of the root folder that it needs watched. */
  generator?: { run(): Promise<void>; reads(name: string): boolean };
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
  generator,
  onChange,
}: DevServerOptions): Promise<DevServer> {
  const server = createServer();
  const address = await listen(server, port, host);
  const supervisor = new Supervisor(
    root,
    environment,
    address,
    (fault) => onChange({ fault }),
    inspectPort,
  );
  let watching: Promise<SourceWatcher> | undefined;
  let hasStarted = false;

  server.on("request", async (incoming: IncomingMessage, response: ServerResponse) => {
    await (await watching)?.settled();
    const started = await supervisor.state;
    if ("fault" in started)
      return showFault(environment === "production" ? "" : started.fault, response);
    const onNoAnswer = (): void =>
      showFault("The application stopped while it was answering.", response);
    const path = environment === "development" && incoming.method === "GET" && incoming.url;
    // An app that answers at this address itself keeps it.
    if (path === `${started.basePath}/api/docs`)
      return forward(incoming, response, started, onNoAnswer, () => {
        showApiDocs(incoming, response, started).catch(onNoAnswer);
      });
    if (path && path.split("?")[0] === PREVIEW_PATH) return showMail(root, incoming, response);
    if (path !== DIAGRAM_PATH) return forward(incoming, response, started, onNoAnswer);
    const { drawModel } = await import("./diagram.js");
    response
      .writeHead(200, { "Content-Type": "image/svg+xml", "Cache-Control": "no-store" })
      .end(drawModel(supervisor.model));
  });

  if (environment !== "production")
    watching = watchSources({
      root,
      includes: (name) =>
        [".env", `.env.${environment}`].includes(name) || Boolean(generator?.reads(name)),
      prepare: generator && (() => generator.run()),
      onSettled() {
        const before = supervisor.state;
        if (hasStarted && supervisor.reload() !== before) void supervisor.state.then(onChange);
      },
      onError: (fault) => onChange({ fault }),
    });
  const watcher = await watching;
  hasStarted = true;

  const close = async (): Promise<void> => {
    server.close().closeAllConnections();
    await watcher?.close();
    await supervisor.state;
    await supervisor.close();
  };
  return { address, first: await supervisor.reload(), close };
}
