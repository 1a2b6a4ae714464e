import { findMessage, t } from "../i18n/messages.js";

/**
 * Ends a request with an error page, or with `application/problem+json` on a JSON route.
 *
 * @example
 * throw new HttpError(409, "The race is full.");
 */
export class HttpError extends Error {
  override name = "HttpError";

  constructor(
    readonly status: number,
    message = findMessage([`error.${status}.message`]) ?? t("error.message"),
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }
}

/** A refused login. Its message does not tell whether the account exists. */
export class LoginError extends HttpError {
  override name = "LoginError";
}
