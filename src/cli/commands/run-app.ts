import { startDevServer } from "../../launcher/dev-server.js";
import { requireInstalled } from "../../launcher/tools.js";
import { UserError, UsageError } from "../../model/diagnostics.js";
import { parsePort } from "../../runtime/commands/listen.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { debuggerPort, type InspectOptions } from "../inspect.js";
import { colors, reportError, warn } from "../reporter.js";
import { stopRequest } from "../stop-request.js";

export const run: Action<
  InspectOptions & { port?: string; host?: string; generate?: boolean }
> = async ({ options, environment = "development" }) => {
  const typedPort = options.port ?? (process.env.PORT || "8080");
  const port = parsePort(typedPort);
  if (port === undefined)
    throw new UsageError(
      `"${typedPort}" is not a port`,
      "For example: sangreal run-app --port 8081",
    );
  if (options.generate && environment === "production")
    throw new UsageError("--generate is not for production", "Use: sangreal run-app --generate");
  const { root } = openApp();
  requireInstalled(root, "sangreal");
  if (process.env.NODE_OPTIONS?.includes("--inspect"))
    warn("NODE_OPTIONS debugs this command, not the app. Use: sangreal run-app --inspect");

  const server = await startDevServer({
    root,
    environment,
    port,
    inspectPort: debuggerPort(options),
    host: options.host ?? (process.env.HOST || "127.0.0.1"),
    generator: options.generate
      ? new (await import("../regenerator.js")).Regenerator(["*"])
      : undefined,
    onChange: (started) =>
      "fault" in started
        ? reportError(new UserError(started.fault))
        : console.log(colors.green("Reloaded.")),
  });
  const { first, address } = server;
  if ("fault" in first && environment !== "development") {
    await server.close();
    throw new UserError(first.fault);
  }
  if ("fault" in first) reportError(new UserError(first.fault));
  console.log(
    `${"fault" in first ? "Waiting for a fix" : "Running"} at ${colors.bold(address + ("basePath" in first ? first.basePath : ""))} (${environment}). Ctrl-C stops it.`,
  );
  await stopRequest();
  await server.close();
};
