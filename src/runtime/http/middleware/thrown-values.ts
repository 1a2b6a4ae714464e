import type { Context, Next } from "hono";

/** Hono hands only an `Error` to its error handler, and an app may throw anything. */
export function wrapThrownValues(_: Context, next: Next): Promise<void> {
  return next().catch((thrown: unknown) => {
    throw new Error(String(thrown), { cause: thrown });
  });
}
