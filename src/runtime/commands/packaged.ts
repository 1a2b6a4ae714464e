import { parseArgs } from "node:util";
import { messageOf, UserError } from "../../model/diagnostics.js";
import type { AppDefinition } from "../application.js";
import { loadEnvFiles, namedEnvironment } from "./env-files.js";
import { parsePort } from "./listen.js";
import { flushLog, log } from "../support/log.js";
import { startServer } from "./server.js";

const flag = { type: "boolean" } as const;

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

/** What `dist/server.js` does: serve, or with the argument `migrate`, what that command does. */
export async function runPackaged(load: () => Promise<AppDefinition>): Promise<never> {
  try {
    const environment = (await namedEnvironment(".")) || "production";
    await loadEnvFiles(".", environment);
    const definition = await load();
    const {
      positionals: [command],
      values,
    } = parseArgs({
      allowPositionals: true,
      options: { status: flag, rollback: flag, fake: flag },
    });
    if (command === "migrate")
      await (await import("./migrate.js")).migrate(definition, environment, process.cwd(), values);
    else if (command === undefined) await serve(definition, environment);
    else
      throw new UserError(
        `unknown command "${command}"`,
        "Give none to serve, or: migrate [--status | --rollback | --fake]",
      );
  } catch (error) {
    console.error(
      `error: ${error instanceof UserError ? error.message : ((error as Error).stack ?? messageOf(error))}`,
    );
    process.exitCode = 1;
  }
  flushLog();
  await new Promise((resolve) => process.stdout.write("", resolve));
  process.exit();
}
