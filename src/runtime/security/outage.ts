import { messageOf } from "../../model/diagnostics.js";
import { LoginError } from "../http/http-error.js";
import { t } from "../i18n/messages.js";

/** A code or a class's name. A message is for the log alone: it may hold an address or a password. */
function nameOfCause(error: unknown): string {
  if (!(error instanceof Error)) return "Error";
  if ("code" in error && /^[A-Z][A-Z\d_]+$/.test(String(error.code))) return String(error.code);
  if (error.cause instanceof Error) return nameOfCause(error.cause);
  return /time(d )?out/i.test(messageOf(error)) ? "ETIMEDOUT" : error.name;
}

/** A realm or a provider gave no answer, which says nothing about the visitor's credentials. */
export class OutageError extends LoginError {
  constructor(cause: unknown) {
    super(503, t("auth.unavailable", nameOfCause(cause)));
    this.cause = cause;
  }
}
