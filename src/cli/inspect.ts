import { UsageError } from "../model/diagnostics.js";
import { parsePort } from "../runtime/commands/listen.js";

export interface InspectOptions {
  inspect?: boolean;
  inspectBrk?: boolean;
  inspectPort?: string;
}

/** The port for a debugger, if one was asked for. */
export function debuggerPort({
  inspect,
  inspectBrk,
  inspectPort,
}: InspectOptions): number | undefined {
  if (!inspect && !inspectBrk && inspectPort === undefined) return undefined;
  const port = parsePort(inspectPort ?? "9229");
  if (port) return port;
  throw new UsageError(`"${inspectPort}" is not a port`, "For example: --inspect-port 9230");
}
