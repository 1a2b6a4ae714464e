import pg from "pg";
import { messageOf } from "../../../model/diagnostics.js";
import type { FailureRules } from "../guarded-driver.js";

const DEADLOCK = /^(40001|40P01)$/;
const CONNECTION_LOST = /^(08...|57P0.|25P03)$/;
/** Out of resources, a wait that timed out, or a server that has become a standby. */
const BUSY = /^(53...|55P03|57014|25006)$/;

const stateOf = (error: unknown): string => (error instanceof pg.DatabaseError && error.code) || "";

function isConnectionLost(error: unknown): boolean {
  if (error instanceof pg.DatabaseError) return CONNECTION_LOST.test(stateOf(error));
  // The driver's own errors have no code.
  const isOfSocket = error instanceof Error && "syscall" in error;
  return isOfSocket || /connection (terminated|error|has been discarded)/i.test(messageOf(error));
}

export const postgresFailures: FailureRules = {
  troubleOf(error) {
    if (DEADLOCK.test(stateOf(error))) return "deadlock";
    return isConnectionLost(error) || BUSY.test(stateOf(error)) ? "unavailable" : undefined;
  },
  // A savepoint could outlive a deadlock here, but an app is to behave alike on every database.
  endsTransaction: (error) => DEADLOCK.test(stateOf(error)) || isConnectionLost(error),
  haltsTransaction: (error) => error instanceof pg.DatabaseError,
};
