import type { Context, Next } from "hono";
import { HttpError } from "../../http/http-error.js";
import { currentRequest } from "../../http/request-context.js";
import { targetOf, verdictOn } from "../access.js";
import { challenge } from "../authorization-header.js";
import { outageOf } from "../login.js";
import { currentPolicy } from "../state.js";
import { subject } from "../subject.js";

/** Lets the request through to its action only if the rules, guards and permissions do. */
export async function authorize(_: Context, next: Next): Promise<void> {
  const request = currentRequest();
  if (request.route?.redirect) return next();
  const verdict = await verdictOn(currentPolicy(), targetOf(request), subject());
  if (verdict === "allow") return next();
  if (verdict === "forbid") throw new HttpError(403);
  throw outageOf(request) ?? challenge(["Bearer"]);
}
