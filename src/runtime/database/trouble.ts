import { messageOf, UserError } from "../../model/diagnostics.js";

/** A failure that is no fault of the app's code. `unavailable` covers a lock that was not released. */
export type Trouble = "deadlock" | "unavailable" | "tooLarge";

// Kept beside the errors, so that the app's code still catches the driver's own.
const troubles = new WeakMap<Error, Trouble>();

export function markTrouble<Failure>(error: Failure, trouble: Trouble | undefined): Failure {
  if (trouble && error instanceof Error) troubles.set(error, trouble);
  return error;
}

export function troubleIn(error: unknown): Trouble | undefined {
  return error instanceof Error ? (troubles.get(error) ?? troubleIn(error.cause)) : undefined;
}

/** For a person at a terminal, to whom the trace of a busy or absent database would say nothing. */
export function explainTrouble(error: unknown): unknown {
  if (troubleIn(error) !== "unavailable") return error;
  return new UserError(
    `the database is busy or cannot be reached: ${messageOf(error)}`,
    "Check that it is running and that no other program holds a lock on it, then try again.",
  );
}

export function transactionLost(cause: unknown): Error {
  return new Error(`The whole transaction is rolled back, because of: ${messageOf(cause)}`, {
    cause,
  });
}
