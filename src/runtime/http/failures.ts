import { STATUS_CODES } from "node:http";
import type { Context } from "hono";
import type { HTTPException } from "hono/http-exception";
import { messageOf } from "../../model/diagnostics.js";
import { troubleIn } from "../database/trouble.js";
import { findMessage, t } from "../i18n/messages.js";
import { ConflictError, ValidationError } from "../records/errors.js";
import type { ErrorProps } from "../routing/routes.js";
import { log, logFault } from "../support/log.js";
import type { FieldError } from "../validation/field-errors.js";
import { HttpError } from "./http-error.js";
import { renderJson, renderPage, respond } from "./render.js";
import { currentRequest, type RequestContext } from "./request-context.js";
import { messageArguments } from "./responder.js";
import { answerWith } from "./responses.js";
import { currentSite } from "./site.js";

const TROUBLE_STATUS = { deadlock: 409, tooLarge: 413, unavailable: 503 };

export function classify(error: unknown): {
  status: number;
  message: string;
  errors?: FieldError[];
} {
  if (error instanceof HttpError) return error;
  if (error instanceof ValidationError) {
    return {
      status: 422,
      message: error.errors.map(({ message }) => message).join(" "),
      errors: error.errors,
    };
  }
  if (error instanceof ConflictError) {
    return { status: 409, message: t(error.messageKey, ...messageArguments(error.record)) };
  }
  const trouble = troubleIn(error);
  if (trouble) {
    const status = TROUBLE_STATUS[trouble];
    log[status === 503 ? "error" : "warn"](`Answered ${status}: ${messageOf(error)}`);
    const headers: Record<string, string> = status === 503 ? { "Retry-After": "5" } : {};
    return new HttpError(status, findMessage([`error.database.${trouble}`]), headers);
  }
  logFault(error);
  return new HttpError(500);
}

/** Hono's error handler. What a Hono middleware throws brings its own response. */
export async function handleError(error: Error, context: Context): Promise<Response> {
  const response =
    "getResponse" in error
      ? (error as HTTPException).getResponse()
      : await failureResponse(currentRequest(), error);
  return answerWith(context, response);
}

/** The answer to a request that ended in an error: a page, or an RFC 9457 problem. */
async function failureResponse(request: RequestContext, error: unknown): Promise<Response> {
  const { status, message, errors } = classify(error);
  const isForProgram = /^application\/(\w+\+)?json/.test(
    request.context.req.header("accept") ?? "",
  );
  request.wantsJson ||= isForProgram;
  const toLogin = status === 401 && currentSite().access.loginRedirect(request);
  if (toLogin) return toLogin;
  const title = findMessage([`error.${status}.title`]) ?? STATUS_CODES[status] ?? "";
  const isTraced = status === 500 && currentSite().settings.environment === "development";
  const trace = isTraced && error instanceof Error ? error.stack : undefined;
  const response = request.wantsJson
    ? renderJson(
        { title, status, detail: message, errors, trace },
        status,
        "application/problem+json",
      )
    : await errorPage({ status, title, message, trace });
  if (error instanceof HttpError) {
    for (const [name, value] of Object.entries(error.headers)) response.headers.set(name, value);
  }
  return response;
}

async function errorPage(props: ErrorProps): Promise<Response> {
  const { errors = {} } = currentSite().router.routes;
  const { status, title, message, trace } = props;
  const view = errors[status] ?? errors.default;
  try {
    if (view) return await renderPage(view, props, status);
  } catch (error) {
    logFault(error);
  }
  return respond(
    [`${status} ${title}`, message, trace].filter(Boolean).join("\n"),
    status,
    "text/plain; charset=utf-8",
  );
}
