import type { Context, Next } from "hono";
import { getCookie } from "hono/cookie";
import { setCookie } from "../cookies.js";
import { currentRequest } from "../request-context.js";

/** Loads the visitor's session, and stores what the request made of it. */
export async function session(context: Context, next: Next): Promise<void> {
  const request = currentRequest();
  const token = getCookie(context, "session");
  if (token) await request.session.load(token);
  await next();
  const changed = await request.session.save();
  if (changed !== undefined) setCookie(request, "session", changed);
}
