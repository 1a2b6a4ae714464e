import type { CompiledQuery } from "kysely";
import mysql from "mysql2";
import type { FailureRules } from "../guarded-driver.js";
import { markTrouble, type Trouble } from "../trouble.js";
import { errnoOf } from "./dialect.js";

/** After any of these, the server may have rolled the whole transaction back. */
const TROUBLES: Partial<Record<number, Trouble>> = {
  1213: "deadlock",
  // The row was changed since the transaction's snapshot.
  1020: "deadlock",
  // A wait for a lock timed out, or there are too many locks.
  1205: "unavailable",
  1206: "unavailable",
  // The server is shutting down, has become read-only, or has ended the connection.
  1053: "unavailable",
  1290: "unavailable",
  1836: "unavailable",
  1927: "unavailable",
  4031: "unavailable",
  1153: "tooLarge",
};

function troubleOf(error: unknown): Trouble | undefined {
  const isConnectionLost = error instanceof Error && "fatal" in error && error.fatal === true;
  return TROUBLES[errnoOf(error)] ?? (isConnectionLost ? "unavailable" : undefined);
}

/** The most bytes that a value can take in a statement: binary data is sent as hexadecimal digits. */
function boundOf(value: unknown): number {
  if (value instanceof Uint8Array) return 2 * value.length + 3;
  return typeof value === "string" ? 3 * value.length + 2 : 64;
}

/** A server answers a statement over its limit by hanging up, often before it has said why. */
function checkSize({ sql, parameters }: CompiledQuery, limit: number): void {
  if (parameters.reduce<number>((sum, each) => sum + boundOf(each), boundOf(sql)) < limit) return;
  const size = Buffer.byteLength(mysql.format(sql, [...parameters] as string[])) + 1;
  if (size < limit) return;
  const message = `A statement of ${size} bytes is over the server's max_allowed_packet of ${limit}. A file takes twice its size.`;
  throw markTrouble(new Error(message), "tooLarge");
}

/** `server` is read at each statement, since its limit is known only once it has answered. */
export function mysqlFailures(server: { maxAllowedPacket: number }): FailureRules {
  return {
    troubleOf,
    endsTransaction: (error) => troubleOf(error) !== undefined,
    check: (query) => checkSize(query, server.maxAllowedPacket),
  };
}
