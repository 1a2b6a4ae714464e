import type { Context, Next } from "hono";
import { splitPath } from "../../routing/router.js";
import { HttpError } from "../http-error.js";
import { currentRequest } from "../request-context.js";
import { currentSite } from "../site.js";

/** Finds what answers the request. With no route it goes on, as a security rule may still answer the path. */
export function resolveRoute(_: Context, next: Next): Promise<void> {
  const request = currentRequest();
  if (request.path === "") throw new HttpError(404);
  const segments = splitPath(request.path);
  if (!segments) throw new HttpError(400);
  Object.assign(request, { segments }, currentSite().router.resolve(request.method, segments));
  request.wantsJson ||= request.route?.api ?? false;
  return next();
}
