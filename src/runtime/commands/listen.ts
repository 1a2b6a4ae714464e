import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { codeOf, UserError } from "../../model/diagnostics.js";

const REASONS: Record<string, (port: number, host: string) => UserError> = {
  EADDRINUSE: (port) =>
    new UserError(
      `port ${port} is already in use`,
      `Stop the program that has it, or choose another: --port ${port + 1} or PORT=${port + 1}`,
    ),
  EACCES: (port) =>
    new UserError(`this user may not listen on port ${port}`, "Choose one above 1023."),
  EADDRNOTAVAIL: (_, host) => new UserError(`${host} is not an address of this machine`),
  ENOTFOUND: (_, host) => new UserError(`the host "${host}" is unknown`),
};

export function parsePort(text: string): number | undefined {
  return /^\d{1,5}$/.test(text) && Number(text) <= 65_535 ? Number(text) : undefined;
}

/** Gives the address that the server can be reached at. Port 0 takes any free one. */
export function listen(server: Server, port: number, host: string): Promise<string> {
  return new Promise((resolve, reject) => {
    server.once("error", (error) => reject(REASONS[String(codeOf(error))]?.(port, host) ?? error));
    server.listen(port, host, () => {
      const { port: taken } = server.address() as AddressInfo;
      resolve(`http://${host.includes(":") ? `[${host}]` : host}:${taken}`);
    });
  });
}
