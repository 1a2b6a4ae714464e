import type { Context, Next } from "hono";
import { HttpError } from "../http-error.js";
import { currentRequest } from "../request-context.js";

/** 404, or 405 where the path has a route for another method. */
export function requireRoute(_: Context, next: Next): Promise<void> {
  const { route, allowedMethods = [] } = currentRequest();
  if (route) return next();
  if (allowedMethods.length === 0) throw new HttpError(404);
  throw new HttpError(405, undefined, { Allow: allowedMethods.join(", ") });
}
