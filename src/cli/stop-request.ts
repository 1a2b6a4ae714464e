/** Resolves on Ctrl-C or SIGTERM, or when the shell, which runs a command in the background, disconnects. */
export function stopRequest(): Promise<unknown> {
  return new Promise((resolve) =>
    process.once("SIGINT", resolve).once("SIGTERM", resolve).once("disconnect", resolve),
  );
}
