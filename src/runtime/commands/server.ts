import { createServer, type Server } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { UserError } from "../../model/diagnostics.js";
import { startApplication, type AppDefinition, type Application } from "../application.js";
import { log } from "../support/log.js";
import { resolveSettings } from "../support/settings.js";
import { listen } from "./listen.js";
import { runsJobs, startJobs } from "./work.js";

/** Less than the 30 seconds after which most platforms kill a process. */
const MAX_DRAIN_MS = 25_000;
const MIN_SECRET_LENGTH = 32;

export interface ServerOptions {
  environment: string;
  root: string;
  port: number;
  host: string;
  /** Set behind the proxy of `run-app`: the header in which it gives the visitor's address. */
  peerHeader?: string;
}

export interface RunningServer {
  address: string;
  basePath: string;
  /** Refuses new connections, and lets the requests and jobs in flight finish. */
  close(): Promise<void>;
}

function drain(server: Server): Promise<void> {
  const idle = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), MAX_DRAIN_MS);
  return new Promise<void>((resolve) => server.close(() => resolve())).finally(() => {
    clearInterval(idle);
    clearTimeout(deadline);
  });
}

function behindProxy(fetch: Application["fetch"], peerHeader: string): Application["fetch"] {
  return async (request, connection) => {
    const peer = request.headers.get(peerHeader) ?? "";
    request.headers.delete(peerHeader);
    const response = await fetch(request, { ...connection, peer });
    // The proxy hangs up by itself. Cut off in the middle of a write, it would never read the refusal.
    if (response.status === 413 && response.headers.has("Connection"))
      response.headers.delete("Connection");
    return response;
  };
}

export async function startServer(
  definition: AppDefinition,
  { environment, root, port, host, peerHeader }: ServerOptions,
): Promise<RunningServer> {
  const { APP_SECRET = "" } = process.env;
  const settings = resolveSettings(definition.config, environment, root);
  const { isDeployed, basePath } = settings;
  if (isDeployed && !APP_SECRET) {
    const hint = `It signs cookies. Make one with: node -p "crypto.randomBytes(32).toString('hex')"`;
    throw new UserError(`APP_SECRET must be set in ${environment}`, hint);
  }
  definition.checkMailSettings?.(settings);
  const application = await startApplication(definition, environment, root);
  if (isDeployed && APP_SECRET.length < MIN_SECRET_LENGTH)
    log.warn(`APP_SECRET should have at least ${MIN_SECRET_LENGTH} characters`);
  const server = createServer(
    getRequestListener(peerHeader ? behindProxy(application.fetch, peerHeader) : application.fetch),
  );
  // Longer than a proxy keeps a connection, so that it never writes to one that is closing.
  server.keepAliveTimeout = 65_000;
  try {
    const address = await listen(server, port, host);
    const worker = definition.jobs && runsJobs() ? await startJobs(application) : undefined;
    const close = async (): Promise<void> => {
      await Promise.all([drain(server), worker?.close()]);
      await application.close();
    };
    return { address, basePath, close };
  } catch (error) {
    server.close();
    await application.close();
    throw error;
  }
}
