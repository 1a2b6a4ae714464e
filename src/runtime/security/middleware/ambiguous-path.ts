import type { IncomingMessage } from "node:http";
import type { Context, Next } from "hono";
import { HttpError } from "../../http/http-error.js";
import { currentRequest } from "../../http/request-context.js";

/**
 * A proxy in front may read these otherwise than the router does. Only an id that a person
 * chose can need one of them.
 */
export function refuseAmbiguousPath(context: Context, next: Next): Promise<void> {
  const { segments, controller, variables } = currentRequest();
  const { incoming } = (context.env ?? {}) as { incoming?: IncomingMessage };
  const wasResolved = /\\|\/(\.|%2e){1,2}(\/|$)/i.test(incoming?.url?.replace(/\?.*/s, "") ?? "");
  const isChosenId = (segment: string): boolean =>
    segment === variables.id && Boolean(controller?.entity?.spec.key.members.length);
  if (wasResolved || segments.some((each) => /[;\\/]/.test(each) && !isChosenId(each)))
    throw new HttpError(400);
  return next();
}
