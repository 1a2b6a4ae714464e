import type { Context, Next } from "hono";
import { currentRequest } from "../../http/request-context.js";
import { resumeLogin } from "../login.js";

/** Finds who is asking from the session, or else from the remember-me cookie. */
export async function recognizeSubject(_: Context, next: Next): Promise<void> {
  await resumeLogin(currentRequest());
  return next();
}
