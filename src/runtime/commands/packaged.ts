import { messageOf, UserError, UsageError } from "../../model/diagnostics.js";
import type { AppDefinition } from "../application.js";
import { loadEnvFiles, namedEnvironment } from "./env-files.js";
import { parsePort } from "./listen.js";
import { flushLog, log } from "../support/log.js";
import type { Package } from "./packaged-commands.js";
import { startServer } from "./server.js";

async function serve(definition: AppDefinition, environment: string): Promise<void> {
  const { PORT, HOST } = process.env;
  const port = parsePort(PORT || "8080");
  if (port === undefined) throw new UserError(`PORT is "${PORT}", which is not a port`);
  const server = await startServer(definition, {
    environment,
    root: process.cwd(),
    port,
    host: HOST || "127.0.0.1",
  });
  const stopped = new Promise((resolve) =>
    process.once("SIGTERM", resolve).once("SIGINT", resolve),
  );
  log.info(`Running at ${server.address}${server.basePath} (${environment})`);
  await stopped;
  await server.close();
}

/** What `dist/server.js` does: serve, or run the command that its arguments name. */
export async function runPackaged(app: Package): Promise<never> {
  const line = process.argv.slice(2);
  try {
    const environment = (await namedEnvironment(".")) || "production";
    await loadEnvFiles(".", environment);
    if (line.length === 0) await serve(await app.load(), environment);
    else await (await import("./packaged-commands.js")).runCommand(app, environment, line);
  } catch (error) {
    console.error(
      `error: ${error instanceof UserError ? error.message : ((error as Error).stack ?? messageOf(error))}`,
    );
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
  flushLog();
  await new Promise((resolve) => process.stdout.write("", resolve));
  process.exit();
}
